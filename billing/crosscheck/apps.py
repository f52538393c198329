from django.apps import AppConfig


class CrosscheckConfig(AppConfig):
    name = "billing.crosscheck"
    verbose_name = "Bill checks and PIU studies"
