"""The things that a tariff puts a price on."""

from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, model_validator

from tariffs.schema.base import Cited, Code, Count, Day, Money, Price, Record, Section, Text, require_rising
from tariffs.vocabulary import Route, Traffic, Unit


class Rate(Record):
    start: Day = Field(alias="from")
    rate: Price | None = None
    by_territory: dict[Code, Price] | None = None
    discontinued: bool = False
    each_further: Price | None = None
    section: Section | None = None

    @model_validator(mode="after")
    def _one_kind_of_price(self) -> Self:
        if [self.rate is not None, bool(self.by_territory), self.discontinued].count(True) != 1:
            raise ValueError("give exactly one of rate, by_territory and discontinued")
        return self

    def price_in(self, territory: str) -> Decimal | None:
        return self.by_territory.get(territory) if self.by_territory else self.rate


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
            if (earlier.rate, earlier.by_territory) != (later.rate, later.by_territory)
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
        return self


class VolumeDiscount(Cited):
    element: Code
    rate: Price
    paid_last_year_over: Money
    starts_in_month: Count
