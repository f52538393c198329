"""Reads the text of call rows, and says why a row is rejected."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import polars as pl

from billing.common.frames import by_distinct, patched
from billing.usage.clocks import DateOrder, read_clocks
from billing.usage.columns import CALL_COLUMNS, USUAL_HABITS, Habits
from billing.usage.directory import Directory
from billing.usage.durations import as_seconds, read_durations
from billing.usage.zones import place_in_time
from tariffs.rules.calendar import Moment
from tariffs.vocabulary import Route

__all__ = ["CALL_COLUMNS", "check_calls", "fails", "read_numbers", "self_contained", "start_problem"]

_NUMBERS = ("calling_number", "called_number", "lrn")
_PARTIES = ("direction", "cic", "end_office", "route", "unknown_trunk")
_DIRECTIONS = {"ORIG": "O", "TERM": "T", "ORIGINATING": "O", "TERMINATING": "T"}
_SPREADSHEET_EXPONENT = r"^[0-9][.,][0-9]+[Ee]\+[0-9]+$|^[0-9]E\+[0-9]+$"
_IN_AN_ADDRESS = r"(?:^|<|sips?:|tel:)(\+?[0-9]{10,15})(?:[@;>]|$)"
_RUINED = "lost its digits in a spreadsheet. Export the column as text"


def check_calls(
    rows: pl.DataFrame,
    directory: Directory,
    *,
    now: Moment | None,
    decimal_comma: bool = False,
    habits: Habits = USUAL_HABITS,
    read_parties: Callable[[pl.DataFrame, str], pl.DataFrame] | None = None,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The good rows, tidied and matched; and the rejected ones as they were written, each with its `problem`.

    With no `now`, no call is in the future. `read_parties` stands in for the directory, for retail calls.
    """
    habits = replace(habits, decimal_comma=True) if decimal_comma else habits
    if "unknown_trunk" not in rows.columns:
        rows = rows.with_columns(unknown_trunk=pl.lit(False))
    if read_parties:
        parties = read_parties(rows, habits.time_zone)
    else:
        parties = by_distinct(rows.select(_PARTIES), partial(_read_parties, directory=directory, zone=habits.time_zone))
    read = rows.with_columns(
        *parties,
        *read_clocks(rows["start_time"], day_first=habits.day_first),
        *read_durations(rows["duration_seconds"], habits),
        *_read_ids(rows.select("record_id")),
        *(column for name in _NUMBERS for column in read_numbers(rows.select(name))),
    )
    read = read.with_columns(place_in_time(read, now=now)).with_columns(zone_given=pl.lit(habits.time_zone != ""))
    faults = ("problem", "duration_fault", "party_problem", "record_id_fault", *(f"{name}_fault" for name in _NUMBERS))
    bad = read.select(pl.any_horizontal(pl.col(faults).is_not_null(), pl.col("start").is_null(), "future")).to_series()
    if not bad.any():
        return read, rows.clear().with_columns(date_order=pl.lit(0, pl.Int8))
    wrong = read.filter(bad)
    told = wrong.select(*self_contained(), "date_order", problem=pl.coalesce("problem", _problem(habits)))
    return read.filter(~bad), rows.filter(bad).with_columns(told)


def self_contained() -> list[pl.Expr]:
    """A checked row's start and duration, written so that they can be read again without its file's habits."""
    written, instant = pl.col("start_time"), pl.col("zone_given") | pl.col("offset_minutes").is_not_null()
    moment = pl.when(instant).then(pl.col("start").dt.replace_time_zone(None)).otherwise("clock")
    iso = (
        pl.when("to_the_minute")
        .then(moment.dt.to_string("%Y-%m-%dT%H:%M"))
        .otherwise(moment.dt.to_string("%Y-%m-%dT%H:%M:%S%.f"))
    ) + pl.when(instant).then(pl.lit("Z")).otherwise(pl.lit(""))
    depends_on_habits = (
        pl.col("zone_given") | (pl.col("date_order") != DateOrder.NOTHING) | ~written.str.contains("^[0-9]{4}-")
    )
    return [
        pl.coalesce(pl.when(depends_on_habits).then(iso), written).alias("start_time"),
        pl.coalesce(as_seconds(pl.col("duration_ms")), "duration_seconds").alias("duration_seconds"),
    ]


def _read_parties(rows: pl.DataFrame, *, directory: Directory, zone: str) -> pl.DataFrame:
    cic = pl.col("cic").str.replace(r"^'|[.,]0+$", "")
    tidy = rows.lazy().with_columns(
        pl.col("direction").str.to_uppercase().replace(_DIRECTIONS),
        pl.when(cic.str.contains("^[0-9]+$")).then(cic.str.zfill(4)).otherwise(cic),
        pl.col("end_office").str.to_uppercase(),
        pl.col("route").str.to_lowercase(),
    )
    known = ~pl.col("unknown_trunk")
    problem = pl.coalesce(
        fails("direction", known & ~pl.col("direction").is_in(["O", "T"]), "is neither O nor T"),
        fails("route", ~pl.col("route").is_in(["", *map(str, Route)]), "is neither direct nor tandem"),
        # Held, a row without these could never be released, and its correction could count as a duplicate.
        fails("cic", known & ~pl.col("cic").str.contains("^[0-9]{4}$"), "is not a code of four digits"),
        fails(
            "end_office", known & ~pl.col("end_office").str.len_chars().is_between(1, 40), "is too long to be a CLLI"
        ),
    )
    zones = pl.Enum(sorted({zone, *(each.key for each in directory.zones)} - {""}))
    return (
        directory.match(tidy)
        .with_columns(
            pl.col("tariff_zone").cast(zones),
            clock_zone=(pl.lit(zone) if zone else pl.col("office_zone")).cast(zones),
            party_problem=problem,
        )
        .collect()
    )


def _read_ids(ids: pl.DataFrame) -> pl.DataFrame:
    def careful(rest: pl.DataFrame) -> pl.DataFrame:
        tidy = rest.select(pl.col("record_id").str.replace(r"^'|^([0-9]+)[.,]0$", "$1"))
        unfit = pl.when(~pl.col("record_id").str.len_chars().is_between(1, 200)).then(pl.lit("is too long"))
        return tidy.with_columns(record_id_fault=pl.coalesce(unfit, _ruined("record_id")))

    text = ids.to_series()
    unusual = text.str.contains("['.,+]") | ~text.str.len_bytes().is_between(1, 200)
    return patched(ids.with_columns(record_id_fault=pl.lit(None, pl.String)), unusual, ids, careful)


def read_numbers(numbers: pl.DataFrame) -> pl.DataFrame:
    """One column of telephone numbers, tidied, and beside it `<name>_fault`."""
    [name], text = numbers.columns, numbers.to_series()

    def careful(rest: pl.DataFrame) -> pl.DataFrame:
        number = pl.coalesce(pl.col(name).str.extract(_IN_AN_ADDRESS), name)
        tidy = rest.select(number.str.replace(r"^'|^([0-9]{10,11})[.,]0+$", "$1"))
        return tidy.with_columns(_ruined(name).alias(f"{name}_fault"))

    unusual = text.cast(pl.UInt64, strict=False).is_null() & (text != "")
    return patched(numbers.with_columns(pl.lit(None, pl.String).alias(f"{name}_fault")), unusual, numbers, careful)


def _ruined(column: str) -> pl.Expr:
    return pl.when(pl.col(column).str.contains(_SPREADSHEET_EXPONENT)).then(pl.lit(_RUINED))


def fails(column: str, condition: pl.Expr, why: str | pl.Expr) -> pl.Expr:
    cell = pl.col(column)
    told = pl.format(f"{column} '{{}}' {{}}.", cell.str.slice(0, 40), pl.lit(why) if isinstance(why, str) else why)
    return pl.when(condition).then(pl.when(cell == "").then(pl.lit(f"{column} is empty.")).otherwise(told))


def start_problem(habits: Habits) -> pl.Expr:
    other_order = f"has the {'month' if habits.day_first else 'day'} first"
    serial = pl.col("start_time").str.contains(r"^[3-7][0-9]{4}([.,][0-9]+)?$")
    return pl.coalesce(
        fails("start_time", pl.col("date_order") == DateOrder.OTHER, other_order),
        fails("start_time", serial, "is a spreadsheet's number for a date. Format the column as a date and time"),
        fails("start_time", pl.col("start").is_null(), "is not a date and time such as 2026-08-03T09:15:00"),
    )


def _problem(habits: Habits) -> pl.Expr:
    def faulted(column: str, fault: str) -> pl.Expr:
        return fails(column, pl.col(fault).is_not_null(), pl.col(fault))

    return pl.coalesce(
        start_problem(habits),
        fails("start_time", pl.col("future"), "is in the future"),
        faulted("duration_seconds", "duration_fault"),
        "party_problem",
        *(faulted(name, f"{name}_fault") for name in ("record_id", *_NUMBERS)),
    )
