"""Reads what a start time says, before any time zone is applied."""

import re
from datetime import date
from enum import IntEnum
from functools import partial

import polars as pl

from billing.common.frames import by_distinct, patched
from billing.common.refusals import RefusedError
from billing.common.tables.cells import read_day


class DateOrder(IntEnum):
    """What a date such as 8/3/2026 shows about the order that the file was expected to have."""

    NOTHING = 0
    EITHER = 1
    EXPECTED = 2
    OTHER = 3


_TEXT = pl.col("text")
_YEARS = 1900, 2199
_QUICK_LAYOUTS = {"%Y-%m-%dT%H:%M:%S": 19, "%Y-%m-%d %H:%M:%S": 19, "%Y%m%dT%H%M%S": 15}
_FRACTION = r"(?:[.,](?P<fraction>[0-9]{1,9}))?"
_OFFSET = r"\s*(?P<offset>[Zz]|UTC|GMT|[ECMP][SD]T|[+-](?:0[0-9]|1[0-4])(?::?[0-5][0-9])?)?"
_DATE_AND_TIME = (
    r"^(?P<date>.{6,20}?)(?:,?\s+(?:at\s+)?|[Tt_])"
    r"(?P<time>[0-9]{1,2}:[0-9]{2}.*|[0-9]{4}(?::?[0-9]{2})?(?:\s?[.,ZzU+-].*)?)$"
)
_TIME = (
    rf"^(?P<hour>[0-9]{{1,2}}):?(?P<minute>[0-5][0-9])(?::?(?P<second>[0-5][0-9]){_FRACTION})?"
    rf"\s*(?:(?P<half>[AaPp])\.?\s?[Mm]\.?)?{_OFFSET}$"
)
_US_ZONES = {
    f"{zone}{season}T": f"-0{hours - (season == 'D')}" for hours, zone in enumerate("ECMP", 5) for season in "SD"
}
_UNIX_TIME = r"^1[0-9]{9}(\.[0-9]{1,6})?$"
_NUMERIC_DATE = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)", re.ASCII)


def read_clocks(texts: pl.Series, *, day_first: bool) -> pl.DataFrame:
    """`clock` (null when unreadable), any `offset_minutes`, `to_the_minute` when it has no seconds, and
    `date_order`.
    """
    rows = texts.to_frame("text")
    quick = _read_quickly(rows)
    careful = partial(_read_carefully, day_first=day_first)
    clocks = patched(quick, quick["clock"].is_null(), rows, lambda rest: by_distinct(rest, careful))
    first, last = (pl.datetime(year, 1, 1) for year in (_YEARS[0], _YEARS[1] + 1))
    return clocks.with_columns(pl.when(pl.col("clock").is_between(first, last, closed="left")).then("clock"))


def _read_quickly(rows: pl.DataFrame) -> pl.DataFrame:
    """The rows that are written as the first ones are, if that is ISO 8601."""

    def parsed(head: pl.Expr, layout: str) -> pl.Expr:
        clock = head.str.to_datetime(layout, time_unit="us", strict=False, cache=False)
        # The parser would take a space for a digit, and a 60th second.
        whole = (
            head.str.count_matches(" ", literal=True) == 1 if " " in layout else ~head.str.contains(" ", literal=True)
        )
        return pl.when((head.str.len_bytes() == _QUICK_LAYOUTS[layout]) & whole & ~head.str.ends_with("60")).then(clock)

    def fits(layout: str) -> int:
        return int(rows.head(5).select(parsed(_TEXT.str.head(_QUICK_LAYOUTS[layout]), layout).count()).item())

    layout = max(_QUICK_LAYOUTS, key=fits)
    length, rest = _QUICK_LAYOUTS[layout], {"to_the_minute": pl.lit(False), "date_order": pl.lit(0, pl.Int8)}
    if (rows["text"].str.len_bytes() <= length).all():
        return rows.select(clock=parsed(_TEXT, layout), offset_minutes=pl.lit(None, pl.Int64), **rest)
    tails = by_distinct(rows.select(_TEXT.str.slice(length)), _read_tails)
    clock = parsed(_TEXT.str.head(length), layout) + pl.duration(microseconds="microseconds")
    return rows.hstack(tails).select(clock.alias("clock"), "offset_minutes", **rest)


def _read_tails(rows: pl.DataFrame) -> pl.DataFrame:
    parts = rows.select(_TEXT.str.extract_groups(f"^(?P<whole>{_FRACTION}{_OFFSET})$").struct.unnest())
    return parts.select(
        microseconds=pl.when(pl.col("whole").is_not_null()).then(_microseconds()), offset_minutes=_offset_minutes()
    )


def _microseconds() -> pl.Expr:
    return pl.col("fraction").fill_null("").str.pad_end(6, "0").str.head(6).cast(pl.Int64)


def _offset_minutes() -> pl.Expr:
    offset = pl.col("offset").replace(_US_ZONES).str.replace(":", "")
    hours, minutes = (offset.str.slice(start, 2).cast(pl.Int64, strict=False).fill_null(0) for start in (1, 3))
    sign = pl.when(offset.str.starts_with("-")).then(-1).otherwise(1)
    return pl.when(offset.is_not_null()).then((hours * 60 + minutes) * sign)


def _read_carefully(rows: pl.DataFrame, *, day_first: bool) -> pl.DataFrame:
    text = _TEXT.str.strip_prefix("'").str.replace(r"^([0-9]{8})([0-9]{6})$", "${1}T${2}")
    parts = rows.select(text.str.extract_groups(_DATE_AND_TIME).struct.unnest())
    dates = by_distinct(parts.select("date"), partial(_read_dates, day_first=day_first))
    times = by_distinct(parts.select("time"), _read_times)
    seconds = _TEXT.str.replace("^(1[0-9]{9})([0-9]{3})$", "$1.$2")
    unix = pl.when(seconds.str.contains(_UNIX_TIME)).then(seconds).cast(pl.Decimal(20, 6))
    return (
        rows.hstack(dates)
        .hstack(times)
        .select(
            clock=pl.coalesce(
                pl.col("day").cast(pl.Datetime("us")) + pl.duration(microseconds="microseconds"),
                (unix * 1_000_000).cast(pl.Int64).cast(pl.Datetime("us")),
            ),
            offset_minutes=pl.when(unix.is_not_null()).then(0).otherwise("offset_minutes"),
            to_the_minute=pl.col("to_the_minute") & unix.is_null(),
            date_order="date_order",
        )
    )


def _read_times(rows: pl.DataFrame) -> pl.DataFrame:
    parts = rows.select(pl.col("time").str.extract_groups(_TIME).struct.unnest())
    written, minute, second = (pl.col(name).cast(pl.Int64) for name in ("hour", "minute", "second"))
    half = pl.col("half").str.to_uppercase()
    hour = (
        pl.when(half.is_null() & (written < 24))
        .then(written)
        .when(half.is_not_null() & written.is_between(1, 12))
        .then(written % 12 + 12 * (half == "P"))
    )
    return parts.select(
        microseconds=((hour * 60 + minute) * 60 + second.fill_null(0)) * 1_000_000 + _microseconds(),
        offset_minutes=_offset_minutes(),
        to_the_minute=second.is_null(),
    )


def _read_dates(rows: pl.DataFrame, *, day_first: bool) -> pl.DataFrame:
    read = [_read_date(text or "", day_first=day_first) for text in rows["date"]]
    return pl.DataFrame(read, schema={"day": pl.Date, "date_order": pl.Int8}, orient="row")


def _read_date(text: str, *, day_first: bool) -> tuple[date | None, int]:
    order = DateOrder.NOTHING
    if found := _NUMERIC_DATE.fullmatch(text):
        month, day = (int(found[3]), int(found[1])) if day_first else (int(found[1]), int(found[3]))
        # Nobody who writes dots puts the month first.
        if day <= 12 < month <= 31 or (found[2] == "." and not day_first):
            return None, DateOrder.OTHER.value
        order = DateOrder.EXPECTED if day > 12 else DateOrder.NOTHING if day == month else DateOrder.EITHER
        text = f"{month}/{day}/{found[4]}"
    try:
        return read_day(re.sub(r"^(\d{4})[-/]?(\d\d)[-/]?(\d\d)$", r"\1-\2-\3", text)), order.value
    except RefusedError:
        return None, DateOrder.NOTHING.value
