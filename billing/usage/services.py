import hashlib
from datetime import date, datetime, time
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl
from django.core.files import File
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from billing.common.refusals import RefusedError
from billing.common.tables import open_table
from billing.common.uploads import MEGABYTE, on_local_disk, refuse_if_larger
from billing.usage import selectors, store
from billing.usage.checking import CALL_COLUMNS
from billing.usage.models import CallBatch, CallImport, ImportStatus, PartKind, UsageLot
from billing.usage.staging import new_stage
from billing.usage.storing import BatchWriter, storing_calls
from tariffs.rules.calendar import Moment

MOST_UPLOAD_BYTES = 2000 * MEGABYTE


def import_calls(*, path: Path, now: Moment, by: str = "") -> CallImport:
    """All or nothing: a file that cannot be read is refused and leaves no trace."""
    received_at = now if isinstance(now, datetime) else timezone.make_aware(datetime.combine(now, time(23, 59)))
    return _import(CallImport(name=path.name[-255:], received_at=received_at, imported_by=by), path, now)


def receive_upload(*, upload: "File[Any]", now: datetime, by: str = "") -> CallImport:
    """Keeps the file for a worker to import."""
    refuse_if_larger(upload, MOST_UPLOAD_BYTES, field="file")
    return CallImport.objects.create(name=upload.name or "", upload=upload, received_at=now, imported_by=by)


def mark_reviewed(*, call_import: CallImport) -> None:
    CallImport.objects.filter(pk=call_import.pk).update(reviewed=True)


def import_upload(*, call_import: CallImport, now: Moment) -> CallImport:
    """Imports a waiting upload, or records why it is refused. Safe to repeat."""
    if call_import.status != ImportStatus.WAITING:
        return call_import
    with call_import.upload.open("rb") as upload, on_local_disk(upload) as path:
        try:
            _import(call_import, path, now)
        except RefusedError as refusal:
            waiting = CallImport.objects.filter(pk=call_import.pk, status=ImportStatus.WAITING)
            waiting.update(status=ImportStatus.REFUSED, message=str(refusal))
    call_import.refresh_from_db()
    return call_import


def _import(call_import: CallImport, path: Path, now: Moment) -> CallImport:
    table = open_table(path, CALL_COLUMNS)
    with new_stage() as stage:
        for rows in table.chunks:
            stage.add(rows, now=now, decimal_comma=table.decimal_comma)
        with path.open("rb") as file:
            call_import.sha256 = hashlib.file_digest(file, "sha256").hexdigest()
        with storing_calls() as written:
            if CallImport.objects.filter(pk=call_import.pk).exclude(status=ImportStatus.WAITING).exists():
                return call_import  # Another worker was given the same task, and finished first.
            call_import.save()
            writer = BatchWriter.store(stage, call_import, written)
            call_import.read = stage.read
            call_import.accepted = writer.accepted
            call_import.duplicate = writer.duplicate
            call_import.rejected = writer.rejected
            call_import.status = ImportStatus.IMPORTED
            if table.ignored_columns:
                call_import.message = f"Columns not used: {', '.join(table.ignored_columns)}."
            call_import.save()
    return call_import


def release_held_calls() -> None:
    """Reads again each batch whose held calls have a new office, account or tariff."""
    for batch_id in selectors.batches_to_release():
        with storing_calls() as written:
            _release(CallBatch.objects.get(pk=batch_id), written)


def _release(batch: CallBatch, written: list[str]) -> None:
    held_parts = batch.parts.filter(kind=PartKind.HELD)
    if not (parts := list(held_parts)):
        return  # Released by another worker while this one waited for the lock.
    with new_stage() as stage:
        for part in parts:
            rows = store.scan_part(part).drop("start").with_columns(problem=pl.lit(None, pl.String))
            stage.add(rows.collect(), now=None)
        held_parts.delete()
        batch.held_calls.all().delete()
        writer = BatchWriter.store(stage, batch.call_import, written)
    # With its office's true time zone, a held call can turn out to be a copy of another.
    CallImport.objects.filter(pk=batch.call_import_id).update(
        accepted=F("accepted") - writer.duplicate - writer.rejected,
        duplicate=F("duplicate") + writer.duplicate,
        rejected=F("rejected") + writer.rejected,
    )
    transaction.on_commit(partial(store.delete_files, [part.path for part in parts]))


def mark_billed(*, lot_ids: list[int], bill_month: date) -> None:
    marked = UsageLot.objects.filter(pk__in=lot_ids, billed_in=None).update(billed_in=bill_month)
    if marked != len(lot_ids):
        raise RuntimeError("Some of this bill's calls were billed by another run.")
