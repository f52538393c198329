"""Reads a duration, in seconds or as h:mm:ss, as whole milliseconds."""

from functools import partial

import polars as pl

from billing.common.frames import by_distinct, patched
from billing.usage.columns import Habits

_PLAIN = r"^[0-9]{1,9}(\.[0-9]{1,3})?$"
_CLOCK = r"^(?:(1899-12-31|1900-01-[0-9]{2}) )?([0-9]{1,5}):([0-5][0-9]):([0-5][0-9](?:[.,][0-9]{1,3})?)$"
"""A workbook's time of day comes with Excel's first date before it."""
_EXCELS_DAY_ZERO = pl.date(1899, 12, 31)
_TEXT = pl.col("text")


def _either_way(mark: str) -> pl.Expr:
    return _TEXT.str.contains(rf"^[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}}$")


def _decimals_after(mark: str) -> pl.Expr:
    """True only where the mark cannot be separating thousands."""
    return _TEXT.str.contains(rf"^[^{mark}:]*[{mark}][0-9]+$") & ~_either_way(mark)


def read_durations(texts: pl.Series, habits: Habits) -> pl.DataFrame:
    """`duration_ms`, or null and in `duration_fault` why."""
    rows = texts.to_frame("text")
    plain = texts.str.contains(_PLAIN)
    ms = (_TEXT.cast(pl.Float64, strict=False) * 1000).round().cast(pl.Int64, strict=False)  # Exact for so few digits.
    quick = rows.select(duration_ms=ms, duration_fault=pl.lit(None, pl.String))
    if plain.all():
        return quick
    commas, points = rows.select(comma=_decimals_after(",").any(), point=_decimals_after(".").any()).row(0)
    if commas:
        plain &= ~rows.select(_either_way(".")).to_series()
    decimal, thousands = commas or habits.decimal_comma, points or (habits.thousands_comma and not commas)
    comma_is = "unclear" if decimal == thousands else "decimal" if decimal else "thousands"
    return patched(quick, ~plain, rows, lambda rest: by_distinct(rest, partial(_read_carefully, comma_is=comma_is)))


def _read_carefully(rows: pl.DataFrame, *, comma_is: str) -> pl.DataFrame:
    rows = rows.select(_TEXT.str.replace_all(r"^['+]|\s*s(ec(ond)?s?)?$", ""))
    unclear = _either_way(".") | (_either_way(",") & (comma_is == "unclear"))
    decimal_comma = _decimals_after(",") | (_either_way(",") & (comma_is == "decimal"))
    number = (
        pl.when(unclear)
        .then(None)
        .when(decimal_comma & _TEXT.str.contains(r"^([0-9]{1,3}([.\s'\u2019][0-9]{3})+|[0-9]*),[0-9]+$"))
        .then(_TEXT.str.replace_all(r"[.\s'\u2019]", "").str.replace(",", "."))
        .when(_TEXT.str.contains(r"^[1-9][0-9]{0,2}([,\s'\u2019][0-9]{3})+(\.[0-9]*)?$"))
        .then(_TEXT.str.replace_all(r"[,\s'\u2019]", ""))
        .otherwise(_TEXT)
    )
    day, hours, minutes, seconds = (_TEXT.str.extract(_CLOCK, group) for group in range(1, 5))
    days = (day.str.to_date("%Y-%m-%d", strict=False) - _EXCELS_DAY_ZERO).dt.total_days().fill_null(0)
    whole_minutes = (days * 24 + hours.cast(pl.Int64)) * 60 + minutes.cast(pl.Int64)
    # Only minutes and seconds end in a fraction.
    short_clock = _TEXT.str.extract_groups(r"^([0-9]{1,4}):([0-5][0-9][.,][0-9]{1,3})$")
    float_noise = pl.when(number.str.contains(r"^[0-9]{1,9}\.[0-9]{3}(00000|99999)[0-9]*$")).then(number)
    readings = (
        _ms(number),
        whole_minutes * 60_000 + _ms(seconds.str.replace(",", ".")),
        short_clock.struct[0].cast(pl.Int64) * 60_000 + _ms(short_clock.struct[1].str.replace(",", ".")),
        (float_noise.cast(pl.Float64) * 1000).round().cast(pl.Int64),
    )
    fault = (
        pl.when(_TEXT.str.contains(r"^[-−(][0-9.]"))
        .then(pl.lit("is negative"))
        .when(unclear)
        .then(pl.lit("could mean thousands or decimals. Write it without a separator for thousands"))
        .when(_TEXT.str.contains(r"^[0-9]+:[0-9]{2}([.,][0-9]+)?$"))
        .then(pl.lit("could be hours and minutes, or minutes and seconds. Write it as h:mm:ss"))
        .otherwise(pl.lit("is not a number of seconds with up to 3 decimals, nor h:mm:ss"))
    )
    return rows.with_columns(duration_ms=pl.coalesce(readings)).select(
        "duration_ms", duration_fault=pl.when(pl.col("duration_ms").is_null()).then(fault)
    )


def _ms(seconds: pl.Expr) -> pl.Expr:
    readable = seconds.str.contains(r"^([0-9]{1,9}(\.[0-9]{0,3}0*)?|\.[0-9]{1,3}0*)$")
    return (pl.when(readable).then(seconds).cast(pl.Decimal(18, 3)) * 1000).cast(pl.Int64)


def as_seconds(ms: pl.Expr) -> pl.Expr:
    """As text that reads the same under any file's habits: 1.234 is written 1.2340."""
    fraction = (ms % 1000).cast(pl.String).str.zfill(3).str.strip_chars_end("0")
    safe = pl.when(fraction.str.len_bytes() == 3).then(fraction + "0").otherwise(fraction)
    return pl.format("{}.{}", ms // 1000, safe).str.strip_suffix(".")
