from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "billing.reports"
    verbose_name = "Reports"
