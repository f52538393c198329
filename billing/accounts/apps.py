from django.apps import AppConfig


class AccountsConfig(AppConfig):
    name = "billing.accounts"
    verbose_name = "Companies and carriers"
