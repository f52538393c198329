"""The rows that a check or a study has something to say about, kept as one Parquet file."""

import io
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any
from uuid import uuid4

import polars as pl
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.http import StreamingHttpResponse
from django.utils.text import slugify

from billing.common.call_detail import as_call_detail
from billing.common.csv_export import csv_download, frames_as_csv
from billing.common.stored_parquet import scan_stored
from billing.crosscheck.models import FindingKind, RecordsJob
from billing.usage.kept import CallsNotKeptError

_MOMENT = pl.Datetime("us", "UTC")
STORED = pl.Schema(
    {
        **dict.fromkeys(("kind", "calling_number", "called_number", "end_office", "traffic", "route"), pl.String()),
        "our_start": _MOMENT,
        "their_start": _MOMENT,
        "our_ms": pl.Int64(),
        "their_ms": pl.Int64(),
        **dict.fromkeys(("our_jurisdiction", "their_jurisdiction", "our_record_id", "their_record_id"), pl.String()),
        "file_line": pl.Int64(),
        "invoice_lines": pl.String(),
        "note": pl.String(),
    }
)
COLUMNS = tuple(name.replace("_ms", "_seconds") for name in STORED)
SORTS = {
    "start": pl.coalesce("our_start", "their_start"),
    "file_line": pl.col("file_line"),
    "our_seconds": pl.col("our_ms"),
    "their_seconds": pl.col("their_ms"),
    "difference": (pl.col("our_ms").fill_null(0) - pl.col("their_ms").fill_null(0)).abs(),
}
THEIR_ROW = {
    "calling_number": "calling_number",
    "called_number": "called_number",
    "end_office": "end_office",
    "their_start": "start",
    "their_ms": "duration_ms",
    "their_record_id": "record_id",
    "file_line": "line",
}
_SEARCHED = ("calling_number", "called_number", "end_office", "our_record_id", "their_record_id", "note")
_ROWS_AT_ONCE = 50_000


def as_findings(rows: pl.DataFrame, kind: FindingKind | pl.Expr, **columns: str | pl.Expr) -> pl.DataFrame:
    given = rows.with_columns(**columns, kind=pl.lit(kind.value) if isinstance(kind, FindingKind) else kind)
    return given.select(
        (pl.col(name) if name in (*columns, "kind") else pl.lit(None)).cast(dtype).alias(name)
        for name, dtype in STORED.items()
    )


def count_by_kind(findings: pl.DataFrame, kinds: Iterable[FindingKind]) -> dict[str, int]:
    counts = dict(findings["kind"].value_counts().iter_rows())
    return {kind.value: counts.get(kind.value, 0) for kind in kinds}


def store_findings(findings: pl.DataFrame) -> str:
    content = io.BytesIO()
    order = pl.col("kind").cast(pl.Enum([kind.value for kind in FindingKind]))
    findings.sort(order, SORTS["start"], "file_line", maintain_order=True).write_parquet(
        content, row_group_size=_ROWS_AT_ONCE, metadata={"meetpoint_format": "1"}
    )
    return default_storage.save(f"crosscheck/findings/{uuid4().hex}.parquet", ContentFile(content.getvalue()))


def _scan(path: str) -> pl.LazyFrame:
    return scan_stored([path]) if path else pl.LazyFrame(schema=STORED)


def _containing(text: str) -> pl.Expr:
    """Every word, or a telephone number however it is punctuated."""
    cells = pl.col(_SEARCHED).str.to_lowercase()
    found = pl.all_horizontal(
        pl.any_horizontal(cells.str.contains(word, literal=True)) for word in text.lower().split()
    )
    number = "".join(each for each in text if each not in "()+-. ")
    if number.isdigit():
        number = number.removeprefix("1") if len(number) == 11 else number
        ends = pl.col("calling_number", "called_number").str.replace_all("[^0-9]", "")
        found |= pl.any_horizontal(ends.str.contains(number, literal=True))
    return found


def refuse_if_files_purged(job: RecordsJob) -> None:
    if not job.upload:
        raise CallsNotKeptError(f"The file and the single findings of {job} are no longer kept. Its totals remain.")


class Findings:
    """A choice of a job's findings, which a paginator can count and slice. Starts are in the job's time zone."""

    def __init__(self, job: RecordsJob, rows: pl.LazyFrame | None = None) -> None:
        refuse_if_files_purged(job)
        self._job, self._rows = job, _scan(job.findings_path) if rows is None else rows

    def of_kind(self, *kinds: str) -> "Findings":
        return Findings(self._job, self._rows.filter(pl.col("kind").is_in([str(kind) for kind in kinds])))

    def containing(self, text: str) -> "Findings":
        return Findings(self._job, self._rows.filter(_containing(text))) if text.strip() else self

    def sorted_by(self, name: str) -> "Findings":
        """One of `SORTS`, after "-" for descending."""
        key, descending = SORTS[name.removeprefix("-")], name.startswith("-")
        return Findings(self._job, self._rows.sort(key, descending=descending, nulls_last=True, maintain_order=True))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self[:])

    @cached_property
    def _count(self) -> int:
        return int(self._rows.select(pl.len()).collect().item())

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, part: slice) -> list[dict[str, Any]]:
        first, end, _ = part.indices(len(self))
        return self._written(self._rows.slice(first, end - first).collect()).to_dicts()

    def _written(self, rows: pl.DataFrame) -> pl.DataFrame:
        def seconds(name: str) -> pl.Expr:
            exact = (pl.col(name).cast(pl.Decimal(18, 3)) / 1000).cast(pl.Decimal(18, 3)).cast(pl.String)
            return exact.str.strip_chars_end("0").str.strip_suffix(".")

        starts = pl.col("our_start", "their_start").dt.convert_time_zone(self._job.time_zone)
        return rows.with_columns(
            starts.dt.to_string("%Y-%m-%dT%H:%M:%S%.f%:z"),
            our_seconds=seconds("our_ms"),
            their_seconds=seconds("their_ms"),
        ).select(COLUMNS)

    def as_csv(self, first: int = 0, count: int | None = None) -> Iterator[bytes]:
        rows = self._rows.slice(first, count).collect()
        return frames_as_csv(COLUMNS, map(self._written, rows.iter_slices(_ROWS_AT_ONCE)))

    def download(self) -> StreamingHttpResponse:
        name = f"{slugify(str(self._job))}-findings.csv"
        return as_call_detail(csv_download(self.as_csv(), name), name, carrier_id=self._job.carrier_id)
