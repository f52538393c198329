"""Rates that replace a tariff's for one account: contracts, promotions and earned volume rates."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from tariffs.rules.calendar import ONE_DAY


@dataclass(frozen=True)
class SpecialRate:
    tariff_code: str
    element: str
    rate: Decimal
    first_day: date
    last_day: date
    source: str
    section: str

    @property
    def change_dates(self) -> set[date]:
        return {self.first_day, self.last_day + ONE_DAY}


def special_rate_on(rates: Iterable[SpecialRate], tariff_code: str, element: str, day: date) -> SpecialRate | None:
    """The lowest, where a promotion or a volume rate overlaps a contract."""
    standing = (
        each
        for each in rates
        if (each.tariff_code, each.element) == (tariff_code, element) and each.first_day <= day <= each.last_day
    )
    return min(standing, key=lambda each: each.rate, default=None)
