"""Prices a retail account's calls, and keeps what is needed to show each call's price again."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Self
from zoneinfo import ZoneInfo

import polars as pl
from pydantic import TypeAdapter

from billing.accounts.models import Account
from billing.charges.models import telephone_lines
from billing.common.frames import by_distinct
from billing.invoices.models import Invoice
from billing.usage import store
from billing.usage.kept import refuse_if_purged
from tariffs.rules.calendar import add_months
from tariffs.rules.calls import CallPricer, MonthSoFar
from tariffs.rules.periods import Timetable
from tariffs.schema.calls import CallService
from tariffs.schema.periods import Periods

Measured = dict[str, list[tuple[date, date]]]
_PRICE_COLUMNS = pl.Schema(
    {"cents": pl.Int64(), "billed_seconds": pl.Int64(), "band": pl.Int64(), "in_allowance": pl.Boolean()}
)


@dataclass(frozen=True)
class CallRating:
    """Stored as JSON: a field here may be added but never renamed."""

    zone: ZoneInfo
    periods: Periods | None
    services: dict[str, CallService]
    pay_phone_service: str | None
    measured: Measured
    """The days on which each line was a measured one."""
    before: dict[date, MonthSoFar] = field(default_factory=dict)
    """What earlier bills had used of each month."""

    @classmethod
    def of(cls, account: Account, bill_month: date, lot_ids: Sequence[int], measured: Measured | None = None) -> Self:
        """At the tariff's rates as they now stand, which also decide what earlier bills have used of each month."""
        tariff, lots = account.retail_tariff, account.usage_lots
        before = {month: MonthSoFar() for month in lots.filter(pk__in=lot_ids).dates("month", "day")}
        measured = _measured_days(account) if measured is None else measured
        rating = cls(tariff.time_zone, tariff.periods, tariff.calls, tariff.pay_phone_service, measured, before)
        earlier = lots.filter(month__in=list(before), billed_in__lt=bill_month)
        for billed_in in earlier.dates("billed_in", "day"):
            billed = list(earlier.filter(billed_in=billed_in).values_list("pk", flat=True))
            before.update({month: used for month, _, used in rating._priced(account, billed)})
        return rating

    def stored(self) -> Any:
        return _STORED.dump_python(self, mode="json", by_alias=True)

    def priced(self, account: Account, lot_ids: Sequence[int]) -> Iterator[tuple[date, pl.DataFrame]]:
        """Each month's calls in order of start. A call from a pay phone has a second row, for its surcharge."""
        return ((month, calls) for month, calls, _ in self._priced(account, lot_ids))

    def _priced(self, account: Account, lot_ids: Sequence[int]) -> Iterator[tuple[date, pl.DataFrame, MonthSoFar]]:
        refuse_if_purged(account.usage_lots.filter(pk__in=lot_ids))
        for month, scan in store.scan_lots(account.pk, lot_ids).items():
            calls = scan.sort("start", "import", "line").with_columns(surcharge=False).collect()
            if self.pay_phone_service:
                priced = self.services[self.pay_phone_service].rate_on
                surcharges = calls.filter(
                    pl.col("day").is_in([day for day in calls["day"].unique() if priced(day)]),
                    pl.col("pay_phone") != "",
                    pl.col("duration_ms") > 0,
                    pl.col("service") != self.pay_phone_service,
                )
                calls = pl.concat(
                    [calls, surcharges.with_columns(service=pl.lit(self.pay_phone_service), surcharge=True)]
                )
            before = self.before.get(month, MonthSoFar())
            timetable = Timetable(self.periods, self.zone, month, add_months(month, 2))
            pricer = CallPricer(self.services, timetable, MonthSoFar(before.cents.copy(), before.free_calls.copy()))
            facts = calls.select(
                "service", "end_office", self._is_measured(calls), "day", pl.col("start").dt.epoch("ms"), "duration_ms"
            )
            prices = map(pricer.price, *(column.to_list() for column in facts))
            yield (
                month,
                calls.hstack(pl.DataFrame(list(zip(*prices, strict=True)), schema=_PRICE_COLUMNS, orient="col")),
                pricer.so_far,
            )

    def _is_measured(self, calls: pl.DataFrame) -> pl.Series:
        def measured(rows: pl.DataFrame) -> pl.DataFrame:
            found = [_within(day, self.measured.get(line, [])) for line, day in rows.iter_rows()]
            return pl.DataFrame({"measured": found}, schema={"measured": pl.Boolean})

        return by_distinct(calls.select("end_office", "day"), measured).to_series()


def _measured_days(account: Account) -> Measured:
    charges, measured = account.retail_tariff.charges, defaultdict(list)
    for service in telephone_lines(account.services.all()):
        if service.element in charges and charges[service.element].measured:
            measured[service.label].append((service.first_day, service.last_day or date.max))
    return dict(measured)


def _within(day: date, spans: list[tuple[date, date]]) -> bool:
    return any(first <= day <= last for first, last in spans)


_STORED = TypeAdapter(CallRating)


def rating_of(invoice: Invoice) -> CallRating:
    return _STORED.validate_python(invoice.call_rating)
