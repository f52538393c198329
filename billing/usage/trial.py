"""Tries a source's settings on the first lines of a file, storing no call."""

import csv
import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import polars as pl
from django.core.files import File
from django.utils import timezone

from billing.common.tables import is_workbook, top_rows
from billing.common.tables.blocks import first_lines
from billing.common.tables.packing import Member, unpacked
from billing.common.uploads import on_local_disk
from billing.usage.columns import CALL_COLUMNS
from billing.usage.durations import as_seconds
from billing.usage.importing import MOST_FILE_BYTES
from billing.usage.models import CallSource, HoldCause
from billing.usage.reading import Reader

SAMPLE_LINES = 15


def sample_of(upload: "File[Any]") -> str:
    with on_local_disk(upload) as path, unpacked(path, most_bytes=MOST_FILE_BYTES) as members:
        if not is_workbook(members[0].path):
            return "".join(first_lines(members[0].path, SAMPLE_LINES)).replace("\0", "\ufffd")
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(top_rows(members[0].path, CALL_COLUMNS)[:SAMPLE_LINES])
        return text.getvalue()


@contextmanager
def _as_file(sample: str) -> Iterator[Path]:
    with on_local_disk(io.BytesIO(sample.encode())) as path:
        yield path


def sample_rows(sample: str) -> list[list[str]]:
    """From the first row that is about as full as the rest, which leaves out any title."""
    with _as_file(sample) as path:
        rows = [[cell.strip() for cell in row] for row in top_rows(path, CALL_COLUMNS)]
    filled = [sum(map(bool, row)) for row in rows]
    start = next((place for place, cells in enumerate(filled) if 2 * cells > max(filled)), len(rows))
    return [row for row in rows[start:] if any(row)]


def tried(source: CallSource) -> tuple[list[dict[str, Any]], str]:
    """Each row of the sample as an import would read it, with its `outcome`; and the import's notes."""
    shown: list[dict[str, Any]] = []
    with _as_file(source.sample) as path:
        reader = Reader([Member("", path)], source, timezone.now())
        for rows in reader.sorted_rows():
            shown += [row | {"outcome": row["problem"], "rejected": True} for row in rows.rejected.to_dicts()]
            for calls in rows.by_day.values():
                shown += map(
                    _with_outcome, calls.with_columns(duration_seconds=as_seconds(pl.col("duration_ms"))).to_dicts()
                )
    return sorted(shown, key=lambda row: row["line"]), reader.notes()


def _with_outcome(call: dict[str, Any]) -> dict[str, Any]:
    billed = "Billable: " + (call["service"] or f"{call['traffic'].replace('_', '-')}, {call['jurisdiction']}")
    return call | {
        "start_time": f"{timezone.localtime(call['start']):%Y-%m-%d %H:%M:%S %Z}",
        "outcome": f"Held: {HoldCause(call['cause']).label.lower()}" if call["cause"] else billed,
    }
