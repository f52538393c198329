from billing.orders.admin import blocking, constructive, orders, supplements
from billing.orders.admin.forms import ConfirmationForm
from billing.orders.admin.orders import ServiceOrderAdmin

__all__ = ["ConfirmationForm", "ServiceOrderAdmin", "blocking", "constructive", "orders", "supplements"]
