from django.apps import AppConfig


class ReratingConfig(AppConfig):
    name = "billing.rerating"
    verbose_name = "Re-rating"
