from django.apps import AppConfig


class CollectionsConfig(AppConfig):
    name = "billing.collections"
    verbose_name = "Collections"
