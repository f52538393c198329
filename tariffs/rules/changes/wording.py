"""Names what moved between two bills, from its old value to its new one."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from tariffs.rules.calendar import month_of
from tariffs.rules.changes.billed import BilledGroup, Cause, Factors, Move, Price
from tariffs.rules.money import format_exact, round_half_away
from tariffs.rules.usage import CallTime
from tariffs.vocabulary import Factor, PiuSource, ShareMethod, Traffic

_SOURCES = {
    PiuSource.REPORTED: "reported",
    PiuSource.MEASURED: "measured from calls",
    PiuSource.DEFAULT: "tariff default",
    PiuSource.METHODOLOGY_DEFAULT: "default, methodology overdue",
}
_METHODS = {
    ShareMethod.PIU: "the PIU",
    ShareMethod.CALLS: "the calls",
    ShareMethod.CALLS_ROUNDED: "the calls, to a whole percent",
}


def listed(words: Iterable[str]) -> str:
    return " and ".join(dict.fromkeys(words))


def _differing(cause: Cause, pairs: Iterable[tuple[str, str, str]]) -> list[Move]:
    return [Move(cause, what, before, after) for what, before, after in pairs if before and after and before != after]


def volume_moves(old: Sequence[BilledGroup], new: Sequence[BilledGroup]) -> list[Move]:
    told: dict[str, Callable[[Sequence[BilledGroup]], str]] = {
        "Minutes": lambda groups: f"{sum(each.minutes for each in groups):,}",
        "Of those, from earlier months": lambda groups: f"{_late_minutes(groups):,}",
        "Of those, estimated": lambda groups: f"{sum(each.minutes for each in groups if each.key.estimated):,}",
        "Queries": lambda groups: f"{sum(each.queries for each in groups):,}",
        "Interstate by the calls' own numbers": lambda groups: _shown(groups, lambda time: time.interstate_ms),
        "Calls whose numbers do not say": lambda groups: _shown(
            groups, lambda time: time.unknown_ms + time.presumed_ms
        ),
    }
    return _differing(Cause.VOLUME, ((what, tell(old), tell(new)) for what, tell in told.items()))


def _late_minutes(groups: Sequence[BilledGroup]) -> int:
    return sum(each.minutes for each in groups if each.key.start < max(month_of(other.key.start) for other in groups))


def _shown(groups: Sequence[BilledGroup], part: Callable[[CallTime], int]) -> str:
    """Blank where the PIU alone divides the minutes."""
    time = sum((each.time for each in groups if each.factors.method is not ShareMethod.PIU), CallTime())
    return (
        _percent(Fraction(round_half_away(Fraction(1000 * part(time), time.total_ms)), 1000)) if time.total_ms else ""
    )


def _percent(share: Fraction) -> str:
    return f"{format_exact(share * 100, 2)}%"


def factor_moves(traffic: Traffic, pairs: Sequence[tuple[Factors, Factors]]) -> list[Move]:
    told: dict[str, Callable[[Factors], str]] = {
        Factor.piu_for(traffic).label: lambda factors: f"{factors.piu}% ({_SOURCES[factors.source]})",
        "PVU": lambda factors: _percent(factors.pvu),
        "Interstate share taken from": lambda factors: _METHODS[factors.method],
    }
    return _differing(
        Cause.FACTORS,
        (
            (what, listed(tell(old) for old, _ in pairs), listed(tell(new) for _, new in pairs))
            for what, tell in told.items()
        ),
    )


class Repriced(NamedTuple):
    before: Sequence[Price | None]
    after: Price | None
    start: date


def _rate(price: Price | None) -> str:
    if price is None:
        return "not charged"
    return f"${price.rate:f}{f' ({price.source})' if price.source else ''}"


def rate_moves(repriced: Sequence[Repriced]) -> list[Move]:
    if not repriced:
        return []
    old, new = [price for each in repriced for price in each.before], [each.after for each in repriced]
    told: dict[str, Callable[[Price], str]] = {
        "Miles": lambda price: "none" if price.miles is None else f"{price.miles:,}",
        "Billing percent": lambda price: f"{100 if price.billing_percent is None else price.billing_percent}%",
        "Tandems": lambda price: str(1 if price.tandems is None else price.tandems),
    }
    pairs = [
        ("Rate", listed(map(_rate, old)), listed(map(_rate, new))),
        *(
            (what, listed(map(tell, filter(None, old))), listed(map(tell, filter(None, new))))
            for what, tell in told.items()
        ),
    ]
    start = min(each.start for each in repriced)
    since = f" from {start:%b} {start.day}" if start.day > 1 else ""
    return _differing(Cause.RATES, ((what + since, before, after) for what, before, after in pairs))
