from celery import shared_task
from django.utils import timezone

from billing.volume import services


@shared_task
def sweep_volume_rates() -> None:
    services.review_volumes(now=timezone.now())
