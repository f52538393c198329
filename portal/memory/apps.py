from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate


class MemoryConfig(AppConfig):
    name = "portal.memory"

    def ready(self) -> None:
        from portal.memory import triggers

        pre_migrate.connect(triggers.lift_for_migration, sender=self)
        post_migrate.connect(triggers.restore_after_migration, sender=self)
