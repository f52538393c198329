"""The first half of an import: rows are checked and sorted into days on local disk, with no lock held.

Memory then depends on the size of one block and of one day, not of the file.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from billing.usage.checking import CALL_COLUMNS, check_calls
from billing.usage.classifying import classify_calls
from billing.usage.directory import Directory
from tariffs.rules.calendar import Moment

_STAGED_COLUMNS = (
    "line", *CALL_COLUMNS.names, "start", "day", "duration_ms",
    "office_id", "account_id", "cause", "traffic", "jurisdiction",
)  # fmt: skip


class Stage:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._directory = Directory.load()
        self._files_by_day: dict[date, list[Path]] = defaultdict(list)
        self._rejected_files: list[Path] = []
        self._file_count = 0
        self.read = 0

    def add(self, rows: pl.DataFrame, *, now: Moment | None, decimal_comma: bool = False) -> None:
        if rows.is_empty():
            return
        self.read += rows.height
        good, rejected = check_calls(rows, self._directory, now=now, decimal_comma=decimal_comma)
        if rejected.height:
            self._rejected_files.append(self._spill(rejected))
        calls = classify_calls(good, self._directory).select(*_STAGED_COLUMNS, utc_day=pl.col("start").dt.date())
        for (utc_day,), of_day in calls.partition_by("utc_day", as_dict=True, include_key=False).items():
            self._files_by_day[utc_day].append(self._spill(of_day))

    def rejected(self) -> Iterator[pl.DataFrame]:
        return (pl.read_parquet(path, glob=False) for path in self._rejected_files)

    def days(self) -> Iterator[tuple[date, pl.DataFrame]]:
        """By the UTC day of the start, which two copies of a call always share."""
        for utc_day, paths in sorted(self._files_by_day.items()):
            yield utc_day, pl.read_parquet(paths, glob=False)

    def _spill(self, rows: pl.DataFrame) -> Path:
        self._file_count += 1
        path = self._folder / f"{self._file_count}.parquet"
        rows.write_parquet(path, compression="lz4", statistics=False)
        return path


@contextmanager
def new_stage() -> Iterator[Stage]:
    with TemporaryDirectory(prefix="meetpoint-import-") as folder:
        yield Stage(Path(folder))
