from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate


class CommonConfig(AppConfig):
    name = "billing.common"

    def ready(self) -> None:
        from billing.common import append_only

        pre_migrate.connect(append_only.lift_guards_for_migration, dispatch_uid="lift_guards")
        post_migrate.connect(append_only.restore_guards, dispatch_uid="restore_guards")
