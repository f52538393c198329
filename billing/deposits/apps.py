from django.apps import AppConfig


class DepositsConfig(AppConfig):
    name = "billing.deposits"
    verbose_name = "Balances and deposits"
