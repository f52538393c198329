from django.apps import AppConfig


class OrdersConfig(AppConfig):
    name = "billing.orders"
    verbose_name = "Orders"
