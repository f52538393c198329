from django.apps import AppConfig

from billing.accounts.signals import directory_changed


class UsageConfig(AppConfig):
    name = "billing.usage"
    verbose_name = "Calls"

    def ready(self) -> None:
        from billing.usage.tasks import queue_release_of_held_calls

        directory_changed.connect(queue_release_of_held_calls)
