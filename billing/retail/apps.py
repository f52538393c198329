from django.apps import AppConfig


class RetailConfig(AppConfig):
    name = "billing.retail"
    verbose_name = "Retail customers"
