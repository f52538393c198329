"""A dispute's record of who did what, with its messages and files."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.core.files import File
from django.db import transaction
from django.http import FileResponse

from billing.accounts.services import lock_account
from billing.common.refusals import RefusedError
from billing.common.uploads import MEGABYTE, refuse_if_larger
from disputes import signals
from disputes.models import Attachment, Dispute, DisputeEvent, EventKind

MOST_ATTACHMENT_BYTES = 20 * MEGABYTE
MOST_FILES_AT_ONCE = 10
MOST_FILES_ON_A_DISPUTE = 100

Files = Sequence["File[Any]"]


def locked(dispute: Dispute) -> Dispute:
    """As it stands now, with its account locked."""
    lock_account(dispute.account)
    return Dispute.objects.get(pk=dispute.pk)


def record(
    dispute: Dispute,
    kind: EventKind,
    *,
    day: date,
    by: str,
    by_staff: bool,
    summary: str = "",
    text: str = "",
    attachments: Files = (),
) -> DisputeEvent:
    """Saves the dispute too. A service calls it last, because stored files are not rolled back."""
    _refuse_unfit(dispute, attachments)
    if kind is not EventKind.STAFF_NOTE:
        dispute.awaiting_reply = kind is EventKind.MESSAGE and not by_staff
    dispute.save()
    event = DisputeEvent.objects.create(
        dispute=dispute, kind=kind, day=day, by=by, by_staff=by_staff, summary=summary, text=text.strip()
    )
    for file in attachments:
        Attachment.objects.create(event=event, name=_plain_name(file), size=file.size, file=file)
    signals.dispute_moved.send(DisputeEvent, instance=event)
    return event


def _plain_name(file: "File[Any]") -> str:
    name = (file.name or "").replace("\\", "/").rpartition("/")[2]
    return "".join(filter(str.isprintable, name))[-200:] or "attachment"


def _refuse_unfit(dispute: Dispute, attachments: Files) -> None:
    if len(attachments) > MOST_FILES_AT_ONCE:
        raise RefusedError(f"Attach at most {MOST_FILES_AT_ONCE} files at a time.", field="attachments")
    if (
        attachments
        and Attachment.objects.filter(event__dispute=dispute).count() + len(attachments) > MOST_FILES_ON_A_DISPUTE
    ):
        raise RefusedError(f"A dispute holds at most {MOST_FILES_ON_A_DISPUTE} files.", field="attachments")
    for file in attachments:
        refuse_if_larger(file, MOST_ATTACHMENT_BYTES, field="attachments")
        if not file.size:
            raise RefusedError(f"{_plain_name(file)} is empty.", field="attachments")


@transaction.atomic
def post_message(
    *,
    dispute: Dispute,
    text: str,
    today: date,
    attachments: Files = (),
    by: str = "",
    by_staff: bool = False,
    staff_only: bool = False,
) -> DisputeEvent:
    if not text.strip() and not attachments:
        raise RefusedError("Write a message or attach a file.", field="text")
    kind = EventKind.STAFF_NOTE if staff_only else EventKind.MESSAGE
    return record(locked(dispute), kind, day=today, by=by, by_staff=by_staff, text=text, attachments=attachments)


def mark_read(*, dispute: Dispute) -> None:
    Dispute.objects.filter(pk=dispute.pk).update(awaiting_reply=False)


def attachment_download(attachment: Attachment) -> FileResponse:
    # Never under its own type, so that a browser cannot run it as a page of this site.
    content = attachment.file.open("rb")
    return FileResponse(content, as_attachment=True, filename=attachment.name, content_type="application/octet-stream")
