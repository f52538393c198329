"""Finds the days on which an office's minutes are missing, or far from what is usual there."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby
from statistics import median_low

from billing.usage.models import Anomaly

WEEKS_COMPARED = 8
LEAST_USUAL_MINUTES = 10
LEAST_CHANGE_MINUTES = 100


@dataclass(frozen=True)
class Stretch:
    kind: Anomaly
    days: list[date]
    minutes: int
    usual_minutes: int


def days_from(first: date, last: date) -> list[date]:
    return [first + timedelta(offset) for offset in range((last - first).days + 1)]


def odd_stretches(minutes: Mapping[date, int], first: date, last: date) -> Iterator[Stretch]:
    """`minutes` are one office's, on the days that have calls. Days before its first call are never missing."""
    began = min(minutes, default=date.max)
    judged = [(day, _usual(minutes, day, began, last)) for day in days_from(max(first, began), last)]
    for kind, run in groupby(judged, lambda each: _anomaly(minutes.get(each[0]), each[1])):
        if kind:
            days, usual = zip(*run, strict=True)
            yield Stretch(kind, list(days), sum(minutes.get(day, 0) for day in days), sum(usual))


def _usual(minutes: Mapping[date, int], day: date, began: date, last: date) -> int:
    """The median of the last five such weekdays with calls. In an office's first weeks, of like days nearby."""
    like = [earlier for weeks in range(1, WEEKS_COMPARED + 1) if (earlier := day - timedelta(weeks=weeks)) >= began]
    if len(like) < 4:
        near = days_from(max(began, day - timedelta(14)), min(last, day + timedelta(14)))
        like = [other for other in near if other != day and (other.weekday() > 4) == (day.weekday() > 4)]
        like.sort(key=lambda other: abs(other - day))
    busy = [minutes[other] for other in like if other in minutes]
    # An office that is often silent on such days is not missing this one.
    return median_low(busy[:5]) if busy and 2 * len(busy) >= len(like) else 0


def _anomaly(minutes: int | None, usual: int) -> Anomaly | None:
    if usual < LEAST_USUAL_MINUTES:
        return None
    if minutes is None:
        return Anomaly.MISSING
    if abs(minutes - usual) < LEAST_CHANGE_MINUTES:
        return None
    return Anomaly.DROP if 2 * minutes < usual else Anomaly.RISE if minutes > 2 * usual else None
