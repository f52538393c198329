"""Monthly services, one-time charges and taxes."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from tariffs.errors import TariffError
from tariffs.rules.calendar import ONE_DAY, add_months, month_of
from tariffs.rules.money import round_to_cents
from tariffs.schema import Tariff
from tariffs.schema.elements import Rate

DAYS_IN_A_BILLING_MONTH = 30


@dataclass(frozen=True)
class ServedMonth:
    """The days of one calendar month on which a service ran."""

    first_day: date
    last_day: date

    @property
    def month(self) -> date:
        return month_of(self.first_day)

    @property
    def days(self) -> int:
        return (self.last_day - self.first_day).days + 1

    @property
    def whole(self) -> bool:
        return self.first_day.day == 1 and (self.last_day + ONE_DAY).day == 1

    @property
    def part(self) -> Fraction:
        return Fraction(1) if self.whole else Fraction(min(self.days, DAYS_IN_A_BILLING_MONTH), DAYS_IN_A_BILLING_MONTH)


def served_months(*, first_day: date, last_day: date | None, through_month: date) -> Iterator[ServedMonth]:
    end = min(last_day or date.max, add_months(through_month, 1) - ONE_DAY)
    while first_day <= end:
        next_month = add_months(month_of(first_day), 1)
        yield ServedMonth(first_day, min(end, next_month - ONE_DAY))
        first_day = next_month


def days_at_each_rate(served: ServedMonth, rate_on: Callable[[date], Decimal]) -> dict[Decimal, int]:
    return dict(Counter(rate_on(served.first_day + timedelta(days=offset)) for offset in range(served.days)))


def average_rate(days_by_rate: dict[Decimal, int]) -> Fraction:
    """A rate that changes during a month counts for the days on which it stood."""
    return sum((Fraction(rate) * days for rate, days in days_by_rate.items()), Fraction()) / sum(days_by_rate.values())


def filed_rate(tariff: Tariff, element: str, day: date) -> Rate:
    charge = tariff.charges.get(element)
    rate = charge.rate_on(day) if charge else None
    if rate is None or rate.discontinued:
        raise TariffError(f"{tariff.code} has no rate for {element} on {day}.")
    return rate


def filed_price(tariff: Tariff, element: str, day: date, quantity: int = 1) -> Decimal:
    rate = filed_rate(tariff, element, day)
    price = rate.by_quantity[rate.band_of(quantity)] if rate.by_quantity else rate.rate
    if price is None:
        raise TariffError(f"{tariff.code} prices {element} by territory, and an access account has none.")
    return price


def one_time_dollars(*, quantity: int, first: Decimal, each_further: Decimal | None) -> Fraction:
    return Fraction(first) + (quantity - 1) * Fraction(first if each_further is None else each_further)


def minimum_period_cents(*, monthly_dollars: Fraction, months: int, charged_cents: int) -> int:
    """What a stopped service still owes to make up its minimum period."""
    return max(0, months * round_to_cents(monthly_dollars) - charged_cents)


def tax_dollars(*, taxable_cents: int, percent: Decimal) -> Fraction:
    return Fraction(taxable_cents, 100) * Fraction(percent) / 100
