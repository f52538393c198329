from importlib import import_module

from django.apps import AppConfig


class ActivityConfig(AppConfig):
    name = "portal.activity"
    verbose_name = "Audit log"

    def ready(self) -> None:
        import_module("portal.activity.sign_ins")
        import_module("portal.activity.changes").follow_changes()
