"""Turns the clock that a call shows into its instant, and into its day under its tariff."""

from datetime import timedelta
from functools import partial
from zoneinfo import ZoneInfo

import polars as pl

from billing.common.frames import by_distinct
from tariffs.rules.calendar import Moment, day_in

_QUARTER_HOUR_US = timedelta(minutes=15) // timedelta(microseconds=1)


def place_in_time(calls: pl.DataFrame, *, now: Moment | None) -> pl.DataFrame:
    """From `clock`, `offset_minutes`, `clock_zone` and `tariff_zone`: `start`, `day`, `future` and `repeated_hour`."""
    offset = pl.col("offset_minutes")
    clock = calls.select(pl.col("clock").cast(pl.Int64) - offset.fill_null(0) * 60_000_000).to_series()
    # Clocks change and days begin only on the quarter hour, so a few lookups serve any number of calls.
    quarters = calls.select("clock_zone", "tariff_zone", in_utc=offset.is_not_null(), quarter=clock // _QUARTER_HOUR_US)
    found = by_distinct(quarters, partial(_place_quarters, now=now))
    return found.select(
        "day", "future", "repeated_hour", start=(pl.col("shift") + clock).cast(pl.Datetime("us", "UTC"))
    )


def _place_quarters(quarters: pl.DataFrame, *, now: Moment | None) -> pl.DataFrame:
    clock = (pl.col("quarter") * _QUARTER_HOUR_US).cast(pl.Datetime("us"))
    clock_zones, tariff_zones = (quarters[name].unique().to_list() for name in ("clock_zone", "tariff_zone"))

    def instant(ambiguous: str) -> pl.Expr:
        local = (pl.when(pl.col("clock_zone") == zone).then(_to_utc(clock, zone, ambiguous)) for zone in clock_zones)
        return pl.when("in_utc").then(clock.dt.replace_time_zone("UTC")).otherwise(pl.coalesce(local))

    start = pl.col("start")
    under = {zone: pl.when(pl.col("tariff_zone") == zone) for zone in tariff_zones}
    today = pl.coalesce(when.then(now and day_in(ZoneInfo(zone), now)) for zone, when in under.items())
    return (
        quarters.with_columns(start=instant("earliest"), latest=instant("latest"))
        .with_columns(
            day=pl.coalesce(when.then(start.dt.convert_time_zone(zone).dt.date()) for zone, when in under.items())
        )
        .select(
            "day",
            future=(pl.col("day") > today.cast(pl.Date)).fill_null(False),
            repeated_hour=start != pl.col("latest"),
            shift=start.cast(pl.Int64) - clock.cast(pl.Int64),
        )
    )


def _to_utc(clock: pl.Expr, zone: str, ambiguous: str) -> pl.Expr:
    """The hour that is skipped in spring is read as standard time."""
    return pl.coalesce(
        time.dt.replace_time_zone(zone, ambiguous=pl.lit(ambiguous), non_existent="null")
        for time in (clock, clock + pl.duration(hours=1))
    ).dt.convert_time_zone("UTC")
