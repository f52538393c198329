"""The things that a tariff puts a price on."""

from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, model_validator

from tariffs.schema.base import Cited, Code, Count, Day, Money, Price, Record, Section, Text, require_rising
from tariffs.vocabulary import LataClass, Route, Traffic, Unit


class RateException(Record):
    """Another rate for calls that start in a time period, for one class of LATA, or for both."""

    period: Code | None = None
    lata: LataClass | None = None
    rate: Price

    @model_validator(mode="after")
    def _says_for_what(self) -> Self:
        if self.period is None and self.lata is None:
            raise ValueError("give a period, a lata or both")
        return self


class Rate(Record):
    start: Day = Field(alias="from")
    rate: Price | None = None
    by_territory: dict[Code, Price] | None = None
    by_rate_group: dict[Code, Price] | None = None
    by_quantity: dict[Count, Price] | None = None
    """One price for the whole charge, from each quantity up."""
    discontinued: bool = False
    each_further: Price | None = None
    exceptions: tuple[RateException, ...] = Field(default=(), alias="except")
    section: Section | None = None

    @model_validator(mode="after")
    def _one_kind_of_price(self) -> Self:
        if [
            self.rate is not None,
            *map(bool, (self.by_territory, self.by_rate_group, self.by_quantity, self.discontinued)),
        ].count(True) != 1:
            raise ValueError("give exactly one of rate, by_territory and discontinued; or by_rate_group or by_quantity")
        if self.by_quantity and min(self.by_quantity) != 1:
            raise ValueError("by_quantity must start from 1")
        if self.exceptions and self.rate is None:
            raise ValueError("'except' goes with a plain rate")
        cases = [(each.period, each.lata) for each in self.exceptions]
        both = [
            (period, lata) for period, no_lata in cases for no_period, lata in cases if not no_lata and not no_period
        ]
        if len(set(cases)) < len(cases) or not set(both) <= set(cases):
            raise ValueError("two exceptions fit the same calls; give one that names both the period and the lata")
        return self

    def price_in(self, territory: str, period: str = "", lata: str = "") -> Decimal | None:
        if self.by_territory:
            return self.by_territory.get(territory)
        if not self.exceptions:
            return self.rate
        prices = {(each.period or "", each.lata or ""): each.rate for each in self.exceptions}
        return next((prices[case] for case in ((period, lata), (period, ""), ("", lata)) if case in prices), self.rate)

    def band_of(self, quantity: int) -> int:
        return max(least for least in self.by_quantity or {1} if least <= quantity)


class Element(Cited):
    name: Text
    rates: tuple[Rate, ...] = ()

    @model_validator(mode="after")
    def _rates_in_date_order(self) -> Self:
        require_rising([rate.start for rate in self.rates], "the rates' dates")
        return self

    def rate_on(self, day: date) -> Rate | None:
        return next((rate for rate in reversed(self.rates) if rate.start <= day), None)

    def change_dates(self) -> set[date]:
        """The days on which the price moves. A refiling at the same price is no change."""
        return {rate.start for rate in self.rates[:1]} | {
            later.start
            for earlier, later in pairwise(self.rates)
            if (earlier.rate, earlier.by_territory, earlier.exceptions)
            != (later.rate, later.by_territory, later.exceptions)
        }


class UsageElement(Element):
    rates: tuple[Rate, ...] = Field(min_length=1)
    per: Unit
    traffic: frozenset[Traffic] = Field(default=frozenset(Traffic), min_length=1)
    route: Route | None = None
    host_remote: bool = False
    per_tandem: bool = False
    option: Code | None = None
    as_intermediate: Literal["full", "billing_percent", "none"] | None = None
    """What is billed for another company's end office, whose calls this one only carries."""
    introduced: bool = False
    """The element is new on its first rate's date. Otherwise a call before that date lacks a rate: an error."""

    @model_validator(mode="after")
    def _queries_are_toll_free(self) -> Self:
        if self.per is Unit.QUERY and self.traffic != {Traffic.TOLL_FREE}:
            raise ValueError("only toll-free calls make queries: set traffic to [toll_free]")
        if any(rate.by_quantity or rate.by_rate_group for rate in self.rates):
            raise ValueError("usage is not priced by quantity or by rate group")
        return self


class Charge(Element):
    """A monthly service, a one-time charge, or usage that is not found in call files."""

    per: Literal["month", "occurrence", "minute", "call"]
    by_contract: bool = False
    apportioned: bool = False
    """In an interstate tariff: a trunk charge, shared with the state tariff's element of the same code."""

    @model_validator(mode="after")
    def _priced_one_way(self) -> Self:
        if self.by_contract == bool(self.rates):
            raise ValueError("give either rates or by_contract: true")
        if any(rate.exceptions for rate in self.rates):
            raise ValueError("only usage has rates by period or LATA")
        if self.per != "occurrence" and any(rate.by_quantity for rate in self.rates):
            raise ValueError("only a one-time charge is priced by_quantity")
        return self


class VolumeDiscount(Cited):
    element: Code
    rate: Price
    paid_last_year_over: Money
    starts_in_month: Count
