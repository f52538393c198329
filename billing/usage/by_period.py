"""Daily totals cut finer, from the stored calls, for the days whose rates differ by time period or LATA."""

from collections.abc import Iterator, Sequence
from datetime import date
from zoneinfo import ZoneInfo

import polars as pl

from billing.accounts.models import Account
from billing.usage import store
from billing.usage.kept import refuse_if_purged
from billing.usage.totals import summed
from tariffs.rules.calendar import add_months
from tariffs.rules.periods import Timetable
from tariffs.rules.usage import CallTime, DayUsage
from tariffs.schema import AccessTariff
from tariffs.schema.periods import Periods
from tariffs.vocabulary import LataClass, Route, Traffic


def period_and_lata(periods: Periods | None, zone: ZoneInfo, first: date, last: date) -> dict[str, pl.Expr]:
    """A call is wholly in the period in which it starts."""
    timetable = Timetable(periods, zone, first, last)
    place = pl.lit(pl.Series(timetable.starts_ms)).search_sorted(pl.col("start").dt.epoch("ms"), side="right") - 1
    lata = pl.when("intralata").then(pl.lit(LataClass.INTRALATA.value)).otherwise(pl.lit(LataClass.INTERLATA.value))
    return {"period": pl.lit(pl.Series(timetable.names)).gather(place), "lata": lata}


def usage_by_period(account: Account, lot_ids: Sequence[int]) -> list[DayUsage]:
    refuse_if_purged(account.usage_lots.filter(pk__in=lot_ids))
    months = store.scan_lots(account.pk, lot_ids).items()
    return [usage for month, calls in months for usage in usage_of_month(account.access_tariff, month, calls)]


def usage_of_month(tariff: AccessTariff, month: date, calls: pl.LazyFrame) -> Iterator[DayUsage]:
    classes = period_and_lata(tariff.periods, tariff.time_zone, month, add_months(month, 1))
    key = ("day", "end_office", "traffic", "route", *classes)
    for day, clli, traffic, route, period, lata, *time in summed(calls.with_columns(**classes), key).iter_rows():
        by_period, by_lata = tariff.rates_differ_by(Traffic(traffic), day)
        finer = {"period": period * by_period, "lata": lata * by_lata}
        yield DayUsage(day, clli, Traffic(traffic), Route(route), CallTime(*time), **finer)
