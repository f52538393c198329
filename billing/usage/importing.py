"""Runs one import: whole or not at all, and holding the import lock only at its end."""

import hashlib
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import polars as pl
from django.utils import timezone

from billing.common.refusals import RefusedError
from billing.common.tables.packing import Member, unpacked
from billing.common.uploads import MEGABYTE
from billing.usage import store
from billing.usage.duplicates import OvertakenError
from billing.usage.models import CallBatch, CallImport, CallPart, ImportStatus, PartKind
from billing.usage.reading import Reader
from billing.usage.staging import DayBuffer
from billing.usage.storing import BatchWriter, storing_calls
from tariffs.rules.calendar import Moment

MOST_FILE_BYTES = 20_000 * MEGABYTE
MOST_ROWS_IN_MEMORY = 500_000
SECONDS_BETWEEN_REPORTS = 2

Progress = Callable[[int, int], None]
"""Is told the percent of the file and the number of rows that have been read."""

_FINISHED = (ImportStatus.IMPORTED, ImportStatus.WITHDRAWN)


class _AlreadyDoneError(Exception):
    """Another worker was given the same task, and finished first."""


def run_import(call_import: CallImport, path: Path, now: Moment, progress: Progress | None = None) -> None:
    with unpacked(path, most_bytes=MOST_FILE_BYTES) as members, ThreadPoolExecutor(1) as thread:
        digest = thread.submit(_sha256, path)
        try:
            try:
                _attempt(call_import, members, now, digest, progress)
            except OvertakenError:
                with storing_calls():  # Held from start to end, so that nothing can overtake it again.
                    _attempt(call_import, members, now, digest, progress)
        except _AlreadyDoneError:
            pass
    call_import.refresh_from_db()


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _attempt(
    call_import: CallImport, members: Sequence[Member], now: Moment, digest: Future[str], progress: Progress | None
) -> None:
    record = CallImport.objects.filter(pk=call_import.pk)
    reader, buffer = Reader(members, call_import.source, now), DayBuffer()
    call_import.retail = reader.retail
    writer = BatchWriter(CallBatch(call_import=call_import), [])
    reported = time.monotonic()
    with store.removed_on_failure(writer.written), closing(reader.sorted_rows()) as pieces:
        for rows in pieces:
            if rows.rejected.height:
                writer.add_rejected(rows.rejected)
            buffer.add(rows.by_day)
            for utc_day, calls in buffer.beyond(MOST_ROWS_IN_MEMORY):
                writer.add_day(utc_day, calls)
            if progress:
                progress(reader.percent_read, reader.rows_read)
            if time.monotonic() - reported >= SECONDS_BETWEEN_REPORTS:
                record.exclude(status__in=_FINISHED).update(percent_read=reader.percent_read, active_at=timezone.now())
                reported = time.monotonic()
    with storing_calls(writer.written):
        if record.filter(status__in=_FINISHED).exists():
            raise _AlreadyDoneError
        writer.claim()
        for utc_day, calls in buffer.beyond(0):
            writer.add_day(utc_day, calls)
        writer.finish()
        if writer.accepted:
            _refuse_if_read_differently(writer.batch, digest.result())
        counts = {name: getattr(writer, name) for name in ("accepted", "duplicate", "rejected", "not_access")}
        record.update(
            status=ImportStatus.IMPORTED,
            message=reader.notes(),
            sha256=digest.result(),
            percent_read=100,
            retail=reader.retail,
            read=reader.rows_read,
            **counts,
        )


def _refuse_if_read_differently(batch: CallBatch, sha256: str) -> None:
    """With another time zone or office, a file's calls would not be known for its own duplicates."""
    for twin in CallImport.objects.filter(sha256=sha256, status=ImportStatus.IMPORTED):
        rejected = _lines(CallPart.objects.filter(batch__call_import=twin, utc_day=None))
        if not _lines(batch.parts.exclude(kind=PartKind.SET_ASIDE)).is_in(rejected.implode()).all():
            raise RefusedError(
                f"This very file is import {twin.pk}. Its calls now read differently, and would be billed twice. "
                "Withdraw that import first."
            )


def _lines(parts: Iterable[CallPart]) -> pl.Series:
    lines = [store.scan_part(part, ["line"]).collect().to_series() for part in parts]
    return pl.concat([pl.Series(dtype=pl.Int64), *lines])
