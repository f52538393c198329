"""Reads the files of one import into sorted rows, and gathers what staff should know about them."""

from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from datetime import date

import polars as pl
from django.utils import timezone

from billing.common.frames import one_ahead
from billing.common.refusals import RefusedError
from billing.common.steps import counted
from billing.common.tables.packing import Member
from billing.usage.clocks import DateOrder
from billing.usage.directory import Directory
from billing.usage.formats import CallFile, is_retail, open_call_file
from billing.usage.models import CallSource
from billing.usage.retail.lines import LineBook
from billing.usage.staging import SortedRows, sort_rows
from billing.usage.trunks import TrunkMap
from tariffs.rules.calendar import Moment, add_months, day_in


class Reader:
    def __init__(self, members: Sequence[Member], source: CallSource | None, now: Moment | None) -> None:
        self._members, self._source, self._now = members, source, now
        self._directory, self._trunks = Directory.load(), TrunkMap.of(source) if source else None
        self.retail = _all_retail(members, source)
        self._book = LineBook() if self.retail else None
        self._all_bytes = sum(member.path.stat().st_size for member in members) or 1
        self._last_line = 0
        self._remarkable, self._remarked = _remarkable(now), Counter[str]()
        self._notes: list[str] = []
        self.rows_read = self.percent_read = 0

    def sorted_rows(self) -> Generator[SortedRows, None, None]:
        """One thread splits the file and another checks it, while the caller stores what they finished."""
        return one_ahead(self._all())

    def _all(self) -> Iterator[SortedRows]:
        bytes_done = 0
        for member in self._members:
            lines_before = self._last_line
            try:
                yield from self._of_file(
                    open_call_file(member.path, self._source, self._trunks, retail=self.retail), bytes_done
                )
            except RefusedError as refusal:
                raise RefusedError(f"{member.name}: {refusal}" if member.name else str(refusal)) from refusal
            bytes_done += member.path.stat().st_size
            if len(self._members) > 1:
                self._notes.append(f"Line 1 of {member.name} counts as line {lines_before + 1}.")

    def _of_file(self, file: CallFile, bytes_done: int) -> Iterator[SortedRows]:
        table, dates, lines_before = file.calls.table, _DateEvidence(day_first=file.habits.day_first), self._last_line
        with closing(one_ahead(file.pieces())) as pieces:
            for piece in pieces:
                rows = file.in_call_columns(piece).with_columns(pl.col("line") + lines_before)
                done = sort_rows(rows, self._directory, now=self._now, habits=file.habits, book=self._book)
                dates.add(done, lines_before)
                for calls in done.by_day.values():
                    self._remarked.update(calls.select(**self._remarkable).sum().row(0, named=True))
                self._last_line = rows["line"][-1]
                self.rows_read += rows.height
                self.percent_read = 100 * (bytes_done + table.bytes_read()) // self._all_bytes
                yield done
        self._notes += [*file.calls.notes, *dates.verdict()]
        if table.ignored_columns:
            self._notes.append(f"Columns not used: {', '.join(table.ignored_columns)}.")

    def notes(self) -> str:
        remarks = (f"{counted(calls, 'call')} {remark}" for remark, calls in self._remarked.items() if calls)
        return "\n".join(dict.fromkeys([*self._notes, *remarks]))


def _all_retail(members: Sequence[Member], source: CallSource | None) -> bool:
    """As the first file is. One of the other kind then lacks its columns, and is refused."""
    try:
        return is_retail(members[0].path, source)
    except RefusedError:
        return False  # Reading it will say why.


def _remarkable(now: Moment | None) -> dict[str, pl.Expr]:
    """Calls that are accepted, though a wrong clock or a wrong unit would look like them."""
    long_ago = add_months(day_in(timezone.get_default_timezone(), now), -24) if now else date.min
    return {
        "started in the hour that repeats when clocks go back. It is read as the first of the two.": pl.col(
            "repeated_hour"
        ),
        "lasted more than a day. Check the unit of the durations.": pl.col("duration_ms") > 86_400_000,
        "started more than two years ago, and may be too old to collect. Check the switch's clock.": pl.col("day")
        < long_ago,
    }


class _DateEvidence:
    """Most dates such as 8/3/2026 read either way, so the few that do not must speak for the whole file."""

    def __init__(self, *, day_first: bool) -> None:
        self._expected, self._other = ("day", "month") if day_first else ("month", "day")
        self._seen: Counter[int] = Counter()
        self._example = ""

    def add(self, rows: SortedRows, lines_before: int) -> None:
        for frame in (rows.rejected, *rows.by_day.values()):
            if frame["date_order"].max():
                self._seen.update(dict(frame["date_order"].value_counts().iter_rows()))
        if self._seen[DateOrder.OTHER] and not self._example:
            line, text = rows.rejected.filter(date_order=DateOrder.OTHER.value).select("line", "start_time").row(0)
            self._example = f"Line {line - lines_before} has the date {text[:40]}, with the {self._other} first."

    def verdict(self) -> Iterator[str]:
        if self._seen[DateOrder.OTHER] >= max(self._seen[DateOrder.EXPECTED], 1):
            raise RefusedError(
                f"{self._example} Write dates as YYYY-MM-DD, or import the file through a source that is set "
                f"to read the {self._other} first."
            )
        if self._seen[DateOrder.EITHER] and not self._seen[DateOrder.EXPECTED]:
            yield f"Every date could be read either way round. They were read with the {self._expected} first."
