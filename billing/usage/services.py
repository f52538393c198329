from contextlib import suppress
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

from django.core.files import File
from django.db import DatabaseError, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from billing.common.refusals import RefusedError
from billing.common.uploads import MEGABYTE, plain_name, printable, refuse_if_larger, stored_on_local_disk
from billing.usage import selectors
from billing.usage.importing import Progress, run_import
from billing.usage.kept import refuse_if_import_purged
from billing.usage.models import CallBatch, CallImport, CallSource, ImportStatus, PartKind, UsageLot
from billing.usage.rereading import read_again
from billing.usage.retail.moving import move_misplaced_calls
from billing.usage.storing import storing_calls
from tariffs.rules.calendar import Moment

MOST_UPLOAD_BYTES = 2000 * MEGABYTE
MOST_ATTEMPTS = 5


def import_calls(
    *, path: Path, now: Moment, by: str = "", source: CallSource | None = None, progress: Progress | None = None
) -> CallImport:
    """All or nothing: a file that cannot be read is refused and leaves no trace."""
    received_at = now if isinstance(now, datetime) else timezone.make_aware(datetime.combine(now, time(23, 59)))
    call_import = CallImport.objects.create(
        name=printable(path.name)[-255:],
        source=source,
        received_at=received_at,
        active_at=timezone.now(),
        imported_by=by,
    )
    try:
        run_import(call_import, path, now, progress)
    except BaseException:
        with suppress(DatabaseError):  # The sweep then finds the record, and says that it was interrupted.
            _waiting(call_import).delete()
        raise
    return call_import


def receive_upload(*, upload: "File[Any]", now: datetime, by: str = "", source: CallSource | None = None) -> CallImport:
    """Keeps the file for a worker to import."""
    refuse_if_larger(upload, MOST_UPLOAD_BYTES, field="file")
    return CallImport.objects.create(
        name=plain_name(upload), upload=upload, source=source, received_at=now, imported_by=by
    )


def mark_reviewed(*, call_import: CallImport) -> None:
    CallImport.objects.filter(pk=call_import.pk).update(reviewed=True)


def _waiting(call_import: CallImport) -> QuerySet[CallImport]:
    return CallImport.objects.filter(pk=call_import.pk, status=ImportStatus.WAITING)


def import_upload(*, call_import: CallImport, now: Moment) -> CallImport:
    """Imports a waiting upload, or records why it is refused. Safe to repeat."""
    if not _waiting(call_import).update(attempts=F("attempts") + 1, active_at=timezone.now(), percent_read=0):
        return call_import
    try:
        if not call_import.upload:
            raise RefusedError("The import was interrupted, and nothing of it counts. Run it again.")
        if call_import.attempts >= MOST_ATTEMPTS:
            raise RefusedError(
                f"The import broke off {MOST_ATTEMPTS} times, and nothing of it counts. See the worker's log."
            )
        with stored_on_local_disk(call_import.upload) as path:
            run_import(call_import, path, now)
    except RefusedError as refusal:
        _waiting(call_import).update(status=ImportStatus.REFUSED, message=str(refusal))
    call_import.refresh_from_db()
    return call_import


@transaction.atomic
def try_again(*, call_import: CallImport, source: CallSource | None, now: datetime, by: str = "") -> CallImport:
    """A new import of the same kept file, for when its source was wrong or has been corrected."""
    # Locked, so that a purge either has removed the file or sees that the new import shares it.
    call_import = CallImport.objects.select_for_update().get(pk=call_import.pk)
    refuse_if_import_purged(call_import)
    if not call_import.upload or call_import.status == ImportStatus.WAITING:
        raise RefusedError("Only a finished import whose file was kept can be tried again.")
    mark_reviewed(call_import=call_import)
    return CallImport.objects.create(
        name=call_import.name, upload=call_import.upload.name, source=source, received_at=now, imported_by=by
    )


def release_held_calls() -> None:
    """Reads again each batch whose held calls have a new trunk, office, account, line or tariff."""
    move_misplaced_calls()
    for batch_id in selectors.batches_to_release():
        with storing_calls() as written:
            batch = CallBatch.objects.get(pk=batch_id)
            # Empty, when another worker released them while this one waited for the lock.
            if parts := list(batch.parts.filter(kind=PartKind.HELD).order_by("pk")):
                batch.held_calls.all().delete()
                read_again(batch.call_import, parts, written)


def mark_billed(*, lot_ids: list[int], bill_month: date) -> None:
    marked = UsageLot.objects.filter(pk__in=lot_ids, billed_in=None).update(billed_in=bill_month)
    if marked != len(lot_ids):
        raise RuntimeError("Some of this bill's calls were billed by another run.")
