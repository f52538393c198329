from django.apps import AppConfig


class TrendsConfig(AppConfig):
    name = "billing.trends"
    verbose_name = "Trends"
