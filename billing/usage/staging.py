"""Checks rows, and sorts them by the UTC day of their start, which two copies of a call always share."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from billing.usage.checking import check_calls
from billing.usage.classifying import classify_calls
from billing.usage.columns import CALL_COLUMNS, RETAIL_COLUMNS, SOURCE_COLUMNS, USUAL_HABITS, Habits
from billing.usage.directory import Directory
from billing.usage.retail.checking import place_calls, read_lines
from billing.usage.retail.lines import LineBook
from tariffs.rules.calendar import Moment

_STAGED_COLUMNS = (
    "line", *CALL_COLUMNS.names, "start", "day", "duration_ms", "office_id", "account_id", "cause", "traffic",
    "jurisdiction", "clock", "offset_minutes", "zone_given", "to_the_minute", "date_order", "repeated_hour",
    "intralata",
)  # fmt: skip


@dataclass(frozen=True)
class SortedRows:
    rejected: pl.DataFrame
    by_day: dict[date, pl.DataFrame]


def sort_rows(
    rows: pl.DataFrame,
    directory: Directory,
    *,
    now: Moment | None,
    habits: Habits = USUAL_HABITS,
    book: LineBook | None = None,
) -> SortedRows:
    """With a `book`, they are retail calls."""
    if rows.is_empty():
        return SortedRows(rows, {})
    read_parties = partial(read_lines, book=book) if book else None
    good, rejected = check_calls(rows, directory, now=now, habits=habits, read_parties=read_parties)
    if good.is_empty():
        return SortedRows(rejected, {})
    calls = (place_calls(good, book=book) if book else classify_calls(good, directory)).select(
        *_STAGED_COLUMNS,
        *(name if name in rows.columns else pl.lit("").alias(name) for name in (*SOURCE_COLUMNS, *RETAIL_COLUMNS)),
        utc_day=pl.col("start").dt.replace_time_zone(None).dt.date(),
    )
    if calls["utc_day"].min() == calls["utc_day"].max():
        return SortedRows(rejected, {calls["utc_day"][0]: calls.drop("utc_day")})
    days = calls.partition_by("utc_day", as_dict=True, include_key=False)
    return SortedRows(rejected, {utc_day: of_day for (utc_day,), of_day in days.items()})


class DayBuffer:
    """Gathers each day's calls in memory, so that they are stored as a few large files."""

    def __init__(self) -> None:
        self._frames: dict[date, list[pl.DataFrame]] = defaultdict(list)
        self._rows: dict[date, int] = defaultdict(int)

    def add(self, by_day: dict[date, pl.DataFrame]) -> None:
        for utc_day, calls in by_day.items():
            self._frames[utc_day].append(calls)
            self._rows[utc_day] += calls.height

    def beyond(self, most_rows: int) -> Iterator[tuple[date, pl.DataFrame]]:
        """Hands over the fullest days, until no more than so many rows are left."""
        left = sum(self._rows.values())
        for utc_day in sorted(self._rows, key=lambda each: (-self._rows[each], each)):
            if left > most_rows:
                left -= self._rows.pop(utc_day)
                yield utc_day, pl.concat(self._frames.pop(utc_day))


class Stage:
    """Keeps sorted rows on local disk, for stored rows that are read again before their old files go."""

    def __init__(self, folder: Path, *, retail: bool = False) -> None:
        self._folder, self._book = folder, LineBook() if retail else None
        self._directory = Directory.load()
        self._files_by_day: dict[date, list[Path]] = defaultdict(list)
        self._rejected_files: list[Path] = []
        self._file_count = 0
        self.read = 0

    def add(self, rows: pl.DataFrame, *, now: Moment | None, decimal_comma: bool = False) -> None:
        self.read += rows.height
        done = sort_rows(rows, self._directory, now=now, habits=Habits(decimal_comma), book=self._book)
        if done.rejected.height:
            self._rejected_files.append(self._spill(done.rejected))
        for utc_day, calls in done.by_day.items():
            self._files_by_day[utc_day].append(self._spill(calls))

    def rejected(self) -> Iterator[pl.DataFrame]:
        return (pl.read_parquet(path, glob=False) for path in self._rejected_files)

    def days(self) -> Iterator[tuple[date, pl.DataFrame]]:
        for utc_day, paths in sorted(self._files_by_day.items()):
            yield utc_day, pl.read_parquet(paths, glob=False)

    def _spill(self, rows: pl.DataFrame) -> Path:
        self._file_count += 1
        path = self._folder / f"{self._file_count}.parquet"
        rows.write_parquet(path, compression="lz4", statistics=False)
        return path


@contextmanager
def new_stage(*, retail: bool = False) -> Iterator[Stage]:
    with TemporaryDirectory(prefix="meetpoint-import-") as folder:
        yield Stage(Path(folder), retail=retail)
