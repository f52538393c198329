from django.apps import AppConfig


class SubscribersConfig(AppConfig):
    name = "billing.subscribers"
    verbose_name = "Presubscription and billing names"
