"""Call records as Parquet files under Django's storage. docs/call-files.md gives the stored format."""

import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from uuid import uuid4

import polars as pl
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from billing.usage.columns import CALL_COLUMNS, SOURCE_COLUMNS
from billing.usage.models import CallBatch, CallPart, PartKind

FORMAT_VERSION = "2"
CALL_KEY = ("end_office", "record_id", "start")
PART_COLUMNS = {
    PartKind.PLACED: (
        "line", "record_id", "start", "duration_ms", "direction", "calling_number", "called_number", "lrn",
        "cic", "end_office", "route", "account_id", "day", "traffic", "jurisdiction", "to_the_minute",
    ),
    PartKind.HELD: ("line", "start", *CALL_COLUMNS.names, *SOURCE_COLUMNS, "duration_ms", "to_the_minute"),
    PartKind.SET_ASIDE: ("line", "outcome", "reason", *CALL_COLUMNS.names, *SOURCE_COLUMNS),
}  # fmt: skip

_ABSENT = {
    **dict.fromkeys(SOURCE_COLUMNS, pl.lit("")),
    "to_the_minute": pl.lit(False),
    "duration_ms": pl.lit(None, pl.Int64),
}
"""What stands in for the columns that format 1, or a kind of file, does not have."""


def write_part(batch: CallBatch, kind: PartKind, calls: pl.DataFrame, utc_day: date | None) -> CallPart:
    """Stores the file and returns its row, not yet saved. The name is unique, so nothing is ever overwritten."""
    content = io.BytesIO()
    calls.select(_present(PART_COLUMNS[kind], calls.columns)).write_parquet(
        content, compression_level=1, statistics=False, metadata={"meetpoint_format": FORMAT_VERSION}
    )
    folder = f"{utc_day:%Y/%m/%d}" if utc_day else "rejected"
    path = default_storage.save(f"calls/{folder}/{kind}-{uuid4().hex}.parquet", ContentFile(content.getvalue()))
    return CallPart(batch=batch, kind=kind, utc_day=utc_day, path=path, rows=calls.height)


def scan_part(part: CallPart, columns: Sequence[str] = ()) -> pl.LazyFrame:
    try:
        calls = pl.scan_parquet(default_storage.path(part.path), glob=False, hive_partitioning=False)
    except NotImplementedError:
        with default_storage.open(part.path) as file:
            calls = pl.scan_parquet(io.BytesIO(file.read()))
    return calls.select(_present(columns or PART_COLUMNS[PartKind(part.kind)], calls.collect_schema().names()))


def _present(wanted: Sequence[str], present: Sequence[str]) -> list[pl.Expr]:
    return [pl.col(name) if name in present else _ABSENT[name].alias(name) for name in wanted]


@contextmanager
def removed_on_failure(paths: list[str]) -> Iterator[None]:
    try:
        yield
    except BaseException:
        delete_files(paths)
        raise


def delete_files(paths: Iterable[str]) -> None:
    for path in paths:
        default_storage.delete(path)


def stored_keys(parts: Sequence[CallPart]) -> pl.LazyFrame:
    """What identifies each stored call, and `first`: where it was read."""
    return pl.concat(
        scan_part(part).select(*CALL_KEY, first_line="line", first_import=pl.lit(part.batch.call_import_id, pl.Int64))
        for part in parts
    )
