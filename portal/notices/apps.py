from importlib import import_module

from django.apps import AppConfig


class NoticesConfig(AppConfig):
    name = "portal.notices"
    verbose_name = "Mail"

    def ready(self) -> None:
        import_module("portal.notices.receivers")
