from celery import shared_task
from django.utils import timezone

from portal.verification.services import verify_once_a_day


@shared_task
def sweep_verification() -> None:
    verify_once_a_day(today=timezone.localdate())
