from django.apps import AppConfig


class OperationsConfig(AppConfig):
    name = "portal.operations"
    verbose_name = "Operations"

    def ready(self) -> None:
        from portal.operations.logs.outlets import cover_outlets
        from portal.operations.watching import watch_jobs

        cover_outlets()
        watch_jobs()
