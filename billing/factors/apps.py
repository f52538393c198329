from django.apps import AppConfig


class FactorsConfig(AppConfig):
    name = "billing.factors"
    verbose_name = "Factors"
