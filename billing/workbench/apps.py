from django.apps import AppConfig


class WorkbenchConfig(AppConfig):
    name = "billing.workbench"
    verbose_name = "Tariffs"
