"""Prices for retail calls, each of which is rated on its own."""

from decimal import Decimal
from typing import Annotated, Self

from pydantic import Field, model_validator

from tariffs.schema.base import Cited, Code, Count, Day, Money, Price, Record, Section, Text, require_rising

Seconds = Annotated[int, Field(ge=1, le=3600)]


class Increments(Record):
    first: Price | None = None
    further: Price | None = None


class Band(Record):
    from_spent: Money = Decimal(0)
    """What the account's calls of this service have cost so far in the month."""
    first: Price
    further: Price
    in_period: dict[Code, Increments] = Field(default_factory=dict)

    def first_in(self, period: str) -> Decimal:
        other = self.in_period[period].first if period in self.in_period else None
        return self.first if other is None else other

    def further_in(self, period: str) -> Decimal:
        other = self.in_period[period].further if period in self.in_period else None
        return self.further if other is None else other


class CallRate(Record):
    start: Day = Field(alias="from")
    per_call: Price | None = None
    first_seconds: Seconds = 60
    further_seconds: Seconds = 60
    bands: tuple[Band, ...] = ()
    free_calls: Count = 0
    """For each line and month."""
    measured_lines_only: bool = False
    discontinued: bool = False
    section: Section | None = None

    @model_validator(mode="after")
    def _priced(self) -> Self:
        if self.discontinued == (self.per_call is not None or bool(self.bands)):
            raise ValueError("give per_call, bands or both; or else discontinued")
        if self.bands and self.bands[0].from_spent:
            raise ValueError("the first band must start from 0")
        require_rising([band.from_spent for band in self.bands], "from_spent")
        return self

    @property
    def periods(self) -> set[str]:
        return {period for band in self.bands for period in band.in_period}


class CallService(Cited):
    name: Text
    rates: tuple[CallRate, ...] = Field(min_length=1)
    toll: bool = False
    """Local service is not suspended for it."""
    allowance: Code | None = None
    """Services that name the same one share their free calls."""

    @model_validator(mode="after")
    def _rates_in_date_order(self) -> Self:
        require_rising([rate.start for rate in self.rates], "the rates' dates")
        return self

    def rate_on(self, day: Day) -> CallRate | None:
        rate = next((rate for rate in reversed(self.rates) if rate.start <= day), None)
        return None if rate is None or rate.discontinued else rate
