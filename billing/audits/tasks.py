from celery import shared_task
from django.utils import timezone

from billing.audits import services


@shared_task
def sweep_audits() -> None:
    services.give_overdue_notices(now=timezone.now())
