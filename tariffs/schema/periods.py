"""The hours of the week that a tariff prices apart."""

import re
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, ConfigDict, Field, RootModel, model_validator

from tariffs.schema.base import Code, Record

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
MINUTES_IN_A_DAY = 1440


def _minute_of_day(text: Any) -> Any:
    if not isinstance(text, str):
        return text
    if not (found := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)|24:00", text)):
        raise ValueError(f"{text!r} is not a time of day; write it as HH:MM")
    return int(found[1]) * 60 + int(found[2]) if found[1] else MINUTES_IN_A_DAY


Minute = Annotated[int, BeforeValidator(_minute_of_day), Field(ge=0, le=MINUTES_IN_A_DAY)]


class Hours(Record):
    days: tuple[Weekday, ...] = get_args(Weekday)
    start: Minute = Field(default=0, alias="from")
    until: Minute = MINUTES_IN_A_DAY

    @model_validator(mode="after")
    def _within_a_day(self) -> Self:
        if self.start >= self.until:
            raise ValueError("'until' must be after 'from'; give hours that pass midnight in two parts")
        return self

    def minutes_of_week(self) -> list[int]:
        days = (get_args(Weekday).index(day) * MINUTES_IN_A_DAY for day in self.days)
        return [day + minute for day in days for minute in range(self.start, self.until)]


class Periods(RootModel[dict[Code, tuple[Hours, ...]]]):
    """Every minute of the week is in exactly one."""

    model_config = ConfigDict(frozen=True)

    @model_validator(mode="after")
    def _no_gap_or_overlap(self) -> Self:
        seen: dict[int, str] = {}
        for name, minute in self._minutes():
            if minute in seen:
                raise ValueError(f"{_moment(minute)} is in both {seen[minute]} and {name}")
            seen[minute] = name
        if gap := set(range(7 * MINUTES_IN_A_DAY)) - set(seen):
            raise ValueError(f"{_moment(min(gap))} is in no period")
        return self

    def _minutes(self) -> list[tuple[str, int]]:
        return [
            (name, minute) for name, spans in self.root.items() for span in spans for minute in span.minutes_of_week()
        ]

    def beginnings(self) -> list[tuple[int, str]]:
        """The minute of the week, from Monday midnight, at which each stretch begins."""
        starts = (
            (get_args(Weekday).index(day) * MINUTES_IN_A_DAY + span.start, name)
            for name, spans in self.root.items()
            for span in spans
            for day in span.days
        )
        return sorted(starts)


def clock_time(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"


def _moment(minute_of_week: int) -> str:
    day, minute = divmod(minute_of_week, MINUTES_IN_A_DAY)
    return f"{get_args(Weekday)[day]} {clock_time(minute)}"
