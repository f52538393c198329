"""Prices retail calls one by one, in order of start, each to the cent."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffs.errors import TariffError
from tariffs.rules.periods import Timetable
from tariffs.schema.calls import CallRate, CallService

# A price has at most ten decimals, so it is a whole number of these.
_UNITS_IN_A_CENT = 10**8


class PricedCall(NamedTuple):
    cents: int
    billed_seconds: int = 0
    band: int = 0
    """Counted from 1, and 0 where the call is not timed."""
    in_allowance: bool = False


_FREE = PricedCall(0)


@dataclass
class MonthSoFar:
    """What one account's calls of one month have used. Calls that arrive late go on from it."""

    cents: Counter[str] = field(default_factory=Counter)
    """By service."""
    free_calls: Counter[str] = field(default_factory=Counter)
    """By `allowance_key`."""


def allowance_key(code: str, service: CallService, line: str) -> str:
    return f"{service.allowance or code} {line}"


def _units(price: Decimal | None) -> int:
    return int((price or Decimal(0)).scaleb(2) * _UNITS_IN_A_CENT)


class _Prices:
    """A rate as whole numbers, since a million calls would spend most of their time on fractions."""

    def __init__(self, rate: CallRate) -> None:
        self.rate, self.per_call, self.by_period = rate, _units(rate.per_call), bool(rate.periods)
        self.thresholds = [int(band.from_spent * 100) for band in rate.bands]
        names = ("", *rate.periods)
        self.first = [{name: _units(band.first_in(name)) for name in names} for band in rate.bands]
        self.further = [{name: _units(band.further_in(name)) for name in names} for band in rate.bands]


class CallPricer:
    """For one account and month."""

    def __init__(self, services: Mapping[str, CallService], timetable: Timetable, so_far: MonthSoFar) -> None:
        self._services, self._timetable, self.so_far = services, timetable, so_far
        self._prices: dict[tuple[str, date], _Prices] = {}

    def _prices_on(self, code: str, day: date) -> _Prices:
        rate = self._services[code].rate_on(day) if code in self._services else None
        if rate is None:
            raise TariffError(f"The tariff has no rate for {code} calls in this territory on {day}.")
        prices = self._prices[code, day] = _Prices(rate)
        return prices

    def price(self, code: str, line: str, measured: bool, day: date, start_ms: int, duration_ms: int) -> PricedCall:
        if not duration_ms:
            return _FREE
        prices = self._prices.get((code, day)) or self._prices_on(code, day)
        rate = prices.rate
        if rate.measured_lines_only and not measured:
            return _FREE
        if rate.free_calls:
            allowance = allowance_key(code, self._services[code], line)
            if self.so_far.free_calls[allowance] < rate.free_calls:
                self.so_far.free_calls[allowance] += 1
                return PricedCall(0, in_allowance=True)
        units, seconds, band = prices.per_call, 0, bisect_right(prices.thresholds, self.so_far.cents[code])
        if band:
            first_ms, further_ms = rate.first_seconds * 1000, rate.further_seconds * 1000
            steps = max(0, -((first_ms - duration_ms) // further_ms))
            seconds = rate.first_seconds + steps * rate.further_seconds
            first, further = prices.first[band - 1], prices.further[band - 1]
            if prices.by_period:
                units += first.get(self._timetable.period_at(start_ms), first[""])
                for period, count in self._timetable.steps_by_period(start_ms + first_ms, further_ms, steps):
                    units += count * further.get(period, further[""])
            else:
                units += first[""] + steps * further[""]
        cents = (units + _UNITS_IN_A_CENT // 2) // _UNITS_IN_A_CENT
        self.so_far.cents[code] += cents
        return PricedCall(cents, seconds, band)
