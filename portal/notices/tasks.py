from collections.abc import Mapping
from typing import Any

from celery import shared_task
from django.utils import timezone

from billing.common.jobs import queue
from portal.notices import outbox
from portal.notices.models import Notice


@shared_task
def deliver_notice(notice_id: int) -> None:
    outbox.deliver(notice=Notice.objects.get(pk=notice_id), now=timezone.now())


@shared_task
def sweep_outbox() -> None:
    for notice_id in Notice.objects.filter(next_try_at__lte=timezone.now()).order_by("pk").values_list("pk", flat=True):
        queue(deliver_notice, notice_id)


def send_notices(template: str, context: Mapping[str, Any], **addressing: Any) -> None:
    """Writes them as `outbox.write_notices` does, and queues each for when the transaction commits."""
    for notice in outbox.write_notices(template, context, **addressing):
        queue(deliver_notice, notice.pk)
