"""Call records as Parquet files under Django's storage. docs/call-files.md gives the stored format."""

import io
from collections.abc import Iterable, Sequence
from datetime import date
from uuid import uuid4

import polars as pl
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from billing.usage.checking import CALL_COLUMNS
from billing.usage.models import CallBatch, CallPart, PartKind

FORMAT_VERSION = "1"
CALL_KEY = ("end_office", "record_id", "start")
PART_COLUMNS = {
    PartKind.PLACED: (
        "line", "record_id", "start", "duration_ms", "direction", "calling_number", "called_number", "lrn",
        "cic", "end_office", "route", "account_id", "day", "traffic", "jurisdiction",
    ),
    PartKind.HELD: ("line", "start", *CALL_COLUMNS.names),
    PartKind.SET_ASIDE: ("line", "outcome", "reason", *CALL_COLUMNS.names),
}  # fmt: skip


def write_part(batch: CallBatch, kind: PartKind, calls: pl.DataFrame, utc_day: date | None) -> CallPart:
    """Stores the file and returns its row, not yet saved. The name is unique, so nothing is ever overwritten."""
    content = io.BytesIO()
    calls.select(PART_COLUMNS[kind]).write_parquet(content, metadata={"meetpoint_format": FORMAT_VERSION})
    folder = f"{utc_day:%Y/%m/%d}" if utc_day else "rejected"
    path = default_storage.save(f"calls/{folder}/{kind}-{uuid4().hex}.parquet", ContentFile(content.getvalue()))
    return CallPart(batch=batch, kind=kind, utc_day=utc_day, path=path, rows=calls.height)


def scan_part(part: CallPart) -> pl.LazyFrame:
    with default_storage.open(part.path) as file:
        return pl.scan_parquet(io.BytesIO(file.read()))


def delete_files(paths: Iterable[str]) -> None:
    for path in paths:
        default_storage.delete(path)


def stored_keys(parts: Sequence[CallPart]) -> pl.LazyFrame:
    """What identifies each stored call, and `first`: where it was read."""
    return pl.concat(
        scan_part(part).select(*CALL_KEY, first_line="line", first_import=pl.lit(part.batch.call_import_id, pl.Int64))
        for part in parts
    )
