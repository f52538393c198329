from celery import shared_task
from django.utils import timezone

from billing.factors import services


@shared_task
def sweep_methodology_notices() -> None:
    services.send_methodology_notices(now=timezone.now())
