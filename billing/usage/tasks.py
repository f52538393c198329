from datetime import timedelta
from typing import Any

from celery import shared_task
from django.db.models.functions import Coalesce
from django.utils import timezone

from billing.common.jobs import queue
from billing.usage import flags, inbox, services
from billing.usage.models import CallImport, HeldCalls, ImportStatus, LineTotal

UPLOAD_PRESUMED_LOST_AFTER = timedelta(minutes=15)


@shared_task
def import_upload(import_id: int) -> None:
    services.import_upload(call_import=CallImport.objects.get(pk=import_id), now=timezone.now())


@shared_task
def release_held_calls() -> None:
    services.release_held_calls()


@shared_task
def sweep_uploads() -> None:
    waiting = CallImport.objects.alias(last_heard=Coalesce("active_at", "received_at")).filter(
        status=ImportStatus.WAITING, last_heard__lt=timezone.now() - UPLOAD_PRESUMED_LOST_AFTER
    )
    for import_id in waiting.order_by("pk").values_list("pk", flat=True):
        queue(import_upload, import_id)


@shared_task
def sweep_inbox() -> None:
    for call_import in inbox.collect(now=timezone.now()):
        queue(import_upload, call_import.pk)


@shared_task
def sweep_usage_flags() -> None:
    flags.refresh_flags(today=timezone.localdate())


def queue_release_of_held_calls(**_: Any) -> None:
    if HeldCalls.objects.exists() or LineTotal.objects.filter(lot__billed_in=None).exists():
        queue(release_held_calls)
