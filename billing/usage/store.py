"""Call records as Parquet files under Django's storage. docs/call-files.md gives the stored format."""

import io
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any
from uuid import uuid4

import polars as pl
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from billing.common.stored_parquet import scan_stored
from billing.usage.columns import CALL_COLUMNS, RETAIL_COLUMNS, SOURCE_COLUMNS
from billing.usage.models import CallBatch, CallPart, PartKind, UsageLot
from tariffs.rules.calendar import ONE_DAY, add_months

FORMAT_VERSION = "2"
CALL_KEY = ("end_office", "record_id", "start")
PART_COLUMNS = {
    PartKind.PLACED: (
        "line", "record_id", "start", "duration_ms", "direction", "calling_number", "called_number", "lrn",
        "cic", "end_office", "route", "account_id", "day", "traffic", "jurisdiction", "to_the_minute", "intralata",
    ),
    PartKind.HELD: ("line", "start", *CALL_COLUMNS.names, *SOURCE_COLUMNS, "duration_ms", "to_the_minute"),
    PartKind.SET_ASIDE: ("line", "outcome", "reason", *CALL_COLUMNS.names, *SOURCE_COLUMNS),
}  # fmt: skip

_ABSENT = {
    **dict.fromkeys((*SOURCE_COLUMNS, *RETAIL_COLUMNS), pl.lit("")),
    "intralata": pl.lit(False),
    "to_the_minute": pl.lit(False),
    "duration_ms": pl.lit(None, pl.Int64),
}
"""What stands in for the columns that format 1, or a kind of file, does not have."""


def write_part(batch: CallBatch, kind: PartKind, calls: pl.DataFrame, utc_day: date | None) -> CallPart:
    """Stores the file and returns its row, not yet saved. The name is unique, so nothing is ever overwritten."""
    content = io.BytesIO()
    columns, layout = PART_COLUMNS[kind], dict[str, Any](statistics=False)
    if batch.call_import.retail:
        # Each retail bill reads its own calls, so each account's lie together and can be found without the rest.
        columns, layout = (*columns, *RETAIL_COLUMNS), {"row_group_size": 2000}
        calls = calls.sort("account_id", maintain_order=True) if kind == PartKind.PLACED else calls
    calls.select(_present(columns, calls.columns)).write_parquet(
        content, compression_level=1, metadata={"meetpoint_format": FORMAT_VERSION}, **layout
    )
    folder = f"{utc_day:%Y/%m/%d}" if utc_day else "rejected"
    path = default_storage.save(f"calls/{folder}/{kind}-{uuid4().hex}.parquet", ContentFile(content.getvalue()))
    return CallPart(batch=batch, kind=kind, utc_day=utc_day, path=path, rows=calls.height)


def scan_part(part: CallPart, columns: Sequence[str] = ()) -> pl.LazyFrame:
    return _scan([part], columns)


def _scan(parts: Sequence[CallPart], columns: Sequence[str] = ()) -> pl.LazyFrame:
    """Files of one kind and batch, which have the same columns."""
    calls = scan_stored([part.path for part in parts])
    wanted = columns or (*PART_COLUMNS[PartKind(parts[0].kind)], *RETAIL_COLUMNS)
    return calls.select(_present(wanted, calls.collect_schema().names()))


def scan_lots(account_id: int, lot_ids: Sequence[int]) -> dict[date, pl.LazyFrame]:
    """The calls of these lots by month, each with its `import`."""
    scans = defaultdict(list)
    for lot in (
        UsageLot.objects.filter(pk__in=lot_ids, account=account_id).select_related("batch").order_by("month", "pk")
    ):
        end = add_months(lot.month, 1)
        parts = lot.batch.parts.filter(kind=PartKind.PLACED, utc_day__range=(lot.month - ONE_DAY, end)).order_by("pk")
        calls = _scan(list(parts)).filter(
            pl.col("day").is_between(lot.month, end, closed="left"), account_id=account_id
        )
        scans[lot.month].append(calls.with_columns(pl.lit(lot.batch.call_import_id, pl.Int64).alias("import")))
    return {month: pl.concat(each) for month, each in scans.items()}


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
