"""Reads the text of call rows, and says why a row is rejected."""

from collections.abc import Sequence
from zoneinfo import ZoneInfo

import polars as pl

from billing.common.tables import Columns
from billing.usage.directory import Directory
from tariffs.rules.calendar import Moment, day_in
from tariffs.vocabulary import Route

CALL_COLUMNS = Columns(
    required=(
        "record_id", "start_time", "duration_seconds", "direction",
        "calling_number", "called_number", "cic", "end_office",
    ),
    optional=("route", "lrn"),
)  # fmt: skip

_NUMBERS = ("calling_number", "called_number", "lrn")
_DIRECTIONS = {"O": "O", "T": "T", "ORIGINATING": "O", "TERMINATING": "T"}
_SPREADSHEET_EXPONENT = r"^[0-9][.,][0-9]+[Ee]\+[0-9]+$|^[0-9]E\+[0-9]+$"
_ISO_TIME = (
    r"^((?:19|2[01])[0-9]{2})[-/]?([0-9]{2})[-/]?([0-9]{2})[Tt ]([0-9]{2}):?([0-9]{2})"
    r"(?::?([0-5][0-9])(?:[.,]([0-9]{1,9}))?)? ?([Zz]|UTC|[+-](?:0[0-9]|1[0-4])(?::?[0-5][0-9])?)?$"
)


def check_calls(
    rows: pl.DataFrame, directory: Directory, *, now: Moment | None, decimal_comma: bool = False
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The good rows, tidied and matched; and the rejected ones as they were written, each with its `problem`.

    With no `now`, no call is in the future.
    """
    tidy = rows.lazy().with_columns(_tidied(decimal_comma))
    zones = directory.zones
    read = (
        _with_start(directory.match(tidy), zones)
        .with_columns(day=_day(zones), duration_ms=_duration_ms())
        .with_columns(problem=pl.coalesce("problem", _problem(zones, now)))
        .collect()
    )
    rejected = rows.with_columns(read["problem"]).filter(pl.col("problem").is_not_null())
    return read.filter(pl.col("problem").is_null()), rejected


def _tidied(decimal_comma: bool) -> list[pl.Expr]:
    """Undoes what spreadsheets and hands do to a value without changing its meaning."""
    seconds, cic = pl.col("duration_seconds"), pl.col("cic").str.replace(r"^'|[.,]0+$", "")
    return [
        pl.col("record_id").str.replace(r"^'|^([0-9]+)[.,]0$", "$1"),
        seconds.str.replace(",", ".") if decimal_comma else seconds,
        pl.col("direction").str.to_uppercase().replace(_DIRECTIONS),
        pl.col(*_NUMBERS).str.replace(r"^'|^([0-9]{10,11})[.,]0+$", "$1"),
        pl.when(cic.str.contains("^[0-9]+$")).then(cic.str.zfill(4)).otherwise(cic),
        pl.col("end_office").str.to_uppercase(),
        pl.col("route").str.to_lowercase(),
    ]


def _with_start(calls: pl.LazyFrame, zones: Sequence[ZoneInfo]) -> pl.LazyFrame:
    part = [pl.col("time_parts").struct.field(str(number)) for number in range(1, 9)]
    clock = pl.concat_str(*part[:5], part[5].fill_null("00"), pl.lit("."), part[6].fill_null("0"))
    offset = part[7].str.replace(":", "")
    offset_minutes = (
        offset.str.slice(1, 2).cast(pl.Int64, strict=False).fill_null(0) * 60
        + offset.str.slice(3, 2).cast(pl.Int64, strict=False).fill_null(0)
    ) * pl.when(offset.str.starts_with("-")).then(-1).otherwise(1)
    by_offset = (pl.col("clock") - pl.duration(minutes=offset_minutes)).dt.replace_time_zone("UTC")
    by_office = pl.coalesce(
        pl.when(pl.col("office_zone") == zone.key).then(_local_to_utc(pl.col("clock"), zone)) for zone in zones
    )
    return (
        calls.with_columns(time_parts=pl.col("start_time").str.extract_groups(_ISO_TIME))
        .with_columns(clock=clock.str.to_datetime("%Y%m%d%H%M%S%.f", time_unit="us", strict=False, cache=False))
        .with_columns(start=pl.when(offset.is_not_null()).then(by_offset).otherwise(by_office))
        .drop("time_parts", "clock")
    )


def _local_to_utc(clock: pl.Expr, zone: ZoneInfo) -> pl.Expr:
    """The repeated hour in autumn is its first occurrence; the skipped hour in spring is standard time."""
    return pl.coalesce(
        time.dt.replace_time_zone(zone.key, ambiguous="earliest", non_existent="null")
        for time in (clock, clock + pl.duration(hours=1))
    ).dt.convert_time_zone("UTC")


def _day(zones: Sequence[ZoneInfo]) -> pl.Expr:
    return pl.coalesce(
        pl.when(pl.col("tariff_zone") == zone.key).then(pl.col("start").dt.convert_time_zone(zone.key).dt.date())
        for zone in zones
    )


def _duration_ms() -> pl.Expr:
    seconds = pl.col("duration_seconds")
    readable = seconds.str.contains(r"^([0-9]{1,9}(\.[0-9]{0,3}0*)?|\.[0-9]{1,3}0*)$")
    return (pl.when(readable).then(seconds).cast(pl.Decimal(18, 3)) * 1000).cast(pl.Int64)


def _problem(zones: Sequence[ZoneInfo], now: Moment | None) -> pl.Expr:
    def fails(column: str, condition: pl.Expr, why: str) -> pl.Expr:
        cell = pl.col(column)
        told = pl.concat_str(pl.lit(f"{column} '"), cell.str.slice(0, 40), pl.lit(f"' {why}."))
        return pl.when(condition).then(pl.when(cell == "").then(pl.lit(f"{column} is empty.")).otherwise(told))

    future = pl.lit(False)
    if now is not None:
        today = {zone.key: day_in(zone, now) for zone in zones}
        future = pl.col("day") > pl.col("tariff_zone").replace_strict(today, return_dtype=pl.Date)
    return pl.coalesce(
        fails("start_time", pl.col("start").is_null(), "is not a date and time such as 2026-08-03T09:15:00"),
        fails("start_time", future, "is in the future"),
        fails("duration_seconds", pl.col("duration_seconds").str.contains("^-[0-9.]"), "is negative"),
        fails("duration_seconds", pl.col("duration_ms").is_null(), "is not a number of seconds with up to 3 decimals"),
        fails("direction", ~pl.col("direction").is_in(["O", "T"]), "is neither O nor T"),
        fails("route", ~pl.col("route").is_in(["", *map(str, Route)]), "is neither direct nor tandem"),
        # Held, a row without these three could never be released, and its correction could count as a duplicate.
        fails("record_id", ~pl.col("record_id").str.len_chars().is_between(1, 200), "is too long"),
        fails("cic", ~pl.col("cic").str.contains("^[0-9]{4}$"), "is not a code of four digits"),
        fails("end_office", ~pl.col("end_office").str.len_chars().is_between(1, 40), "is too long to be a CLLI"),
        *(
            fails(name, pl.col(name).str.contains(_SPREADSHEET_EXPONENT), "lost its digits in a spreadsheet")
            for name in ("record_id", *_NUMBERS)
        ),
    )
