"""Which time period an instant is in."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from tariffs.schema.periods import Periods

_NEVER = 2**62


class Timetable:
    """The periods from `first` to `last`, laid out as instants, so that a change of clocks is no special case."""

    def __init__(self, periods: Periods | None, zone: ZoneInfo, first: date, last: date) -> None:
        monday = datetime.combine(first - timedelta(first.weekday() + 7), time(), zone)
        weeks = range((last - first).days // 7 + 4)
        self.starts_ms, self.names = [-_NEVER], [""]
        for week in weeks if periods else ():
            for minute, name in periods.beginnings() if periods else ():
                if name != self.names[-1]:
                    start = int((monday + timedelta(weeks=week, minutes=minute)).timestamp()) * 1000
                    self.starts_ms.append(max(start, self.starts_ms[-1]))
                    self.names.append(name)
        self.starts_ms.append(_NEVER)

    def period_at(self, instant_ms: int) -> str:
        return self.names[bisect_right(self.starts_ms, instant_ms) - 1]

    def steps_by_period(self, first_ms: int, step_ms: int, steps: int) -> Iterator[tuple[str, int]]:
        """How many of these evenly spaced instants fall in each stretch."""
        while steps:
            place = bisect_right(self.starts_ms, first_ms)
            within = min(steps, -((first_ms - self.starts_ms[place]) // step_ms))
            yield self.names[place - 1], within
            first_ms, steps = first_ms + within * step_ms, steps - within
