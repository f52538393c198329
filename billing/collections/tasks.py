from celery import shared_task
from django.utils import timezone

from billing.collections.services import pursue_overdue


@shared_task
def sweep_collections() -> None:
    pursue_overdue(now=timezone.now())
