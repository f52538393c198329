"""Reads a carrier's own call records. Each row becomes a call, or is unreadable for a stated reason."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from billing.common.frames import by_distinct
from billing.common.refusals import RefusedError
from billing.common.tables.packing import Member, unpacked
from billing.common.uploads import MEGABYTE
from billing.crosscheck.headings import open_records
from billing.usage.checking import fails, read_numbers, start_problem
from billing.usage.clocks import DateOrder, read_clocks
from billing.usage.columns import Habits
from billing.usage.durations import read_durations
from billing.usage.formats.base import digits
from billing.usage.zones import place_in_time
from tariffs.vocabulary import Route

MOST_UPLOAD_BYTES = 500 * MEGABYTE
MOST_UNPACKED_BYTES = 1000 * MEGABYTE
MOST_ROWS = 5_000_000

_NUMBERS = ("calling_number", "called_number", "lrn")
_CODES = ("direction", "jurisdiction", "end_office", "route", "cic")
_KEPT = ("line", "record_id", "start", "day", "duration_ms", "to_the_minute", "date_order", "problem")
# Not "inbound" and "outbound", which depend on whose network is meant.
_DIRECTIONS = {"o": "O", "orig": "O", "originating": "O", "t": "T", "term": "T", "terminating": "T"}
_JURISDICTIONS = {
    **dict.fromkeys(("interstate", "inter", "interstateinterlata", "international", "intl"), "interstate"),
    **dict.fromkeys(("intrastate", "intra", "intrastateinterlata", "intrastateintralata", "local"), "intrastate"),
    **dict.fromkeys(("", "unknown", "indeterminate", "ij", "presumed", "na", "null", "none"), ""),
}


@dataclass(frozen=True)
class Records:
    calls: pl.DataFrame
    """`repeat` marks a row with an earlier one's record id, and `twin` one that merely reads the same.
    `stated` is the file's own jurisdiction, and `odd_word` one that is not understood."""
    unreadable: pl.DataFrame
    notes: list[str]

    @property
    def rows(self) -> int:
        return self.calls.height + self.unreadable.height


def comparable_numbers() -> dict[str, pl.Expr]:
    """The same however a number is written, and blank for one that is withheld."""

    def comparable(name: str) -> pl.Expr:
        return digits(pl.col(name).str.replace(r"^011|^[^0-9]*$", ""))

    return {"calling": comparable("calling_number"), "called": comparable("called_number")}


def read_records(path: Path, *, zone: str, tariff_zone: str, progress: Callable[[float], None]) -> Records:
    notes: list[str] = []
    pieces, count = [], 0
    with unpacked(path, most_bytes=MOST_UNPACKED_BYTES) as members:
        for piece, habits, share in _pieces(members, notes):
            if (count := count + piece.height) > MOST_ROWS:
                raise RefusedError(f"The file has more than {MOST_ROWS:,} rows. Send only this account's calls.")
            pieces.append(_read(piece, habits, zone, tariff_zone))
            progress(share)
    if not pieces:
        raise RefusedError("The file has a header but no rows.")
    rows = pl.concat(pieces, rechunk=True)
    unreadable, calls = rows.filter(pl.col("problem").is_not_null()), rows.filter(pl.col("problem").is_null())
    notes += _date_order(rows)
    if calls.is_empty():
        raise RefusedError("No row can be read. Line {}: {}".format(*unreadable.select("line", "problem").row(0)))
    same_record = pl.struct("record_id", "end_office", "start", "calling", "called", "direction")
    same_row = pl.struct("record_id", "end_office", "start", "calling", "called", "duration_ms", "direction")
    calls = calls.with_columns(**comparable_numbers()).with_columns(
        repeat=(pl.col("record_id") != "") & ~same_record.is_first_distinct(), twin=~same_row.is_first_distinct()
    )
    return Records(calls, unreadable, list(dict.fromkeys(notes)))


def _pieces(members: list[Member], notes: list[str]) -> Iterator[tuple[pl.DataFrame, Habits, float]]:
    """Each with the share of the bytes that is read by then. Lines are numbered through the files."""
    all_bytes = sum(member.path.stat().st_size for member in members) or 1
    bytes_done = last_line = 0
    for member in members:
        lines_before = last_line
        try:
            table = open_records(member.path)
            for piece in (chunk for chunk in table.chunks if chunk.height):
                last_line = lines_before + piece["line"][-1]
                yield (
                    piece.with_columns(pl.col("line") + lines_before),
                    Habits(table.decimal_comma, table.thousands_comma),
                    (bytes_done + table.bytes_read()) / all_bytes,
                )
        except RefusedError as refusal:
            raise RefusedError(f"{member.name}: {refusal}" if member.name else str(refusal)) from refusal
        bytes_done += member.path.stat().st_size
        if len(members) > 1:
            notes.append(f"Line 1 of {member.name} counts as line {lines_before + 1}.")
        if table.ignored_columns:
            notes.append(f"Columns not used: {', '.join(table.ignored_columns)[:500]}.")


def _read(rows: pl.DataFrame, habits: Habits, zone: str, tariff_zone: str) -> pl.DataFrame:
    rows = _with_dates(rows)
    read = rows.with_columns(
        *read_clocks(rows["start_time"], day_first=False),
        *read_durations(rows["duration_seconds"], habits),
        *(column for name in _NUMBERS for column in read_numbers(rows.select(name))),
        *by_distinct(rows.select(_CODES), _read_codes),
        record_id=pl.col("record_id").str.strip_prefix("'").str.head(200),
        clock_zone=pl.lit(zone),
        tariff_zone=pl.lit(tariff_zone),
    )
    faults = {"duration_seconds": "duration_fault", **{name: f"{name}_fault" for name in _NUMBERS}}
    problem = pl.coalesce(
        "problem",
        start_problem(habits),
        *(fails(name, pl.col(fault).is_not_null(), pl.col(fault)) for name, fault in faults.items()),
    )
    return (
        read.with_columns(place_in_time(read, now=None))
        .with_columns(pl.col(*_NUMBERS, "end_office", "cic").str.head(60), problem=problem)
        .select(*_KEPT, *_NUMBERS, "direction", "end_office", "route", "cic", "stated", "odd_word")
    )


def _with_dates(rows: pl.DataFrame) -> pl.DataFrame:
    """Joins a date and a time that have a column each. A workbook adds a time to the one, and a date to the other."""
    if "start_date" not in rows.columns or (rows["start_date"] == "").all():
        return rows
    time = pl.col("start_time").str.strip_prefix("1899-12-31 ")
    day = pl.col("start_date").str.replace(r"[ T]00:00:00$", "")
    only_a_time = time.str.contains(r"^([0-9]{1,2}:[0-9]{2}|[0-9]{6}$)")
    return rows.with_columns(start_time=pl.when(only_a_time).then(day + " " + time).otherwise("start_time"))


def _read_codes(rows: pl.DataFrame) -> pl.DataFrame:
    def word(name: str) -> pl.Expr:
        return pl.col(name).str.to_lowercase().str.replace_all(r"[\s_/.-]", "")

    cic = pl.col("cic").str.replace(r"^'|[.,]0+$", "")
    return rows.select(
        direction=word("direction").replace_strict(_DIRECTIONS, default=""),
        stated=word("jurisdiction").replace_strict(_JURISDICTIONS, default=""),
        odd_word=pl.when(~word("jurisdiction").is_in([*_JURISDICTIONS])).then(pl.col("jurisdiction").str.head(40)),
        end_office=pl.col("end_office").str.to_uppercase(),
        route=word("route").replace_strict({each.value: each.value for each in Route}, default=""),
        cic=pl.when(cic == "").then(cic).otherwise(cic.str.zfill(4)),
    )


def _date_order(rows: pl.DataFrame) -> list[str]:
    """Most dates such as 8/3/2026 read either way, so the few that do not must speak for the whole file."""
    seen = {order: (rows["date_order"] == order.value).sum() for order in DateOrder}
    if seen[DateOrder.OTHER] >= max(seen[DateOrder.EXPECTED], 1):
        line, problem = rows.filter(date_order=DateOrder.OTHER.value).select("line", "problem").row(0)
        raise RefusedError(f"Line {line}: {problem} Write dates as YYYY-MM-DD or MM/DD/YYYY.")
    if seen[DateOrder.EITHER] and not seen[DateOrder.EXPECTED]:
        return ["Every date could be read either way round. They were read with the month first."]
    return []
