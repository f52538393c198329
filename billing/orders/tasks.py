from celery import shared_task
from django.utils import timezone

from billing.orders.deadlines import enforce_order_deadlines


@shared_task
def sweep_orders() -> None:
    enforce_order_deadlines(now=timezone.now())
