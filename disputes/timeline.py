"""A dispute's record of who did what, with its messages and files."""

from datetime import date

from django.db import transaction
from django.http import FileResponse

from billing.accounts.services import lock_account
from billing.common import uploads
from billing.common.call_detail import attached_file_download
from billing.common.refusals import RefusedError
from disputes import signals
from disputes.models import Attachment, Dispute, DisputeEvent, EventKind

MOST_ATTACHMENT_BYTES, MOST_FILES_AT_ONCE = uploads.MOST_ATTACHMENT_BYTES, uploads.MOST_FILES_AT_ONCE
MOST_FILES_ON_A_DISPUTE = 100

Files = uploads.Files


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
        Attachment.objects.create(event=event, name=uploads.plain_name(file), size=file.size, file=file)
    signals.dispute_moved.send(DisputeEvent, instance=event)
    return event


def _refuse_unfit(dispute: Dispute, attachments: Files) -> None:
    uploads.refuse_unfit_attachments(attachments, field="attachments")
    if (
        attachments
        and Attachment.objects.filter(event__dispute=dispute).count() + len(attachments) > MOST_FILES_ON_A_DISPUTE
    ):
        raise RefusedError(f"A dispute holds at most {MOST_FILES_ON_A_DISPUTE} files.", field="attachments")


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
    return attached_file_download(attachment)
