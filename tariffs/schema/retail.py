"""A tariff for end users: lines, features and calls, priced by where the customer is."""

from datetime import date
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from tariffs.errors import TariffError
from tariffs.schema.base import Code, Dated, Percent, Record, Section, Terms, Text
from tariffs.schema.calls import CallService
from tariffs.schema.elements import Charge, Rate, UsageElement
from tariffs.schema.tariff import StateTariff


class RetailCharge(Charge):
    per: Literal["month", "occurrence"]
    heading: Text = "Other"
    line: bool = False
    """It has a telephone number, and counts toward the installation."""
    measured: bool = False
    without_eas: bool = False
    unit: Literal["mile", "quarter_mile"] | None = None
    rate_groups: tuple[Code, ...] = ()
    """Offered only in these, where any are given."""


class Heading(Record):
    """Its charges take its name, its section and its `per`, unless they have their own."""

    name: Text
    section: Text
    per: Literal["month", "occurrence"] = "month"
    charges: dict[Code, RetailCharge]

    @model_validator(mode="before")
    @classmethod
    def _hand_down(cls, value: Any) -> Any:
        if not isinstance(value, dict) or not isinstance(value.get("charges"), dict):
            return value
        usual = {
            "heading": value.get("name", "Other"),
            "section": value.get("section", "?"),
            "per": value.get("per", "month"),
        }
        charges = {code: usual | each if isinstance(each, dict) else each for code, each in value["charges"].items()}
        return value | {"charges": charges}


class Area(Record):
    """One territory."""

    name: Text
    rate_groups: dict[Code, tuple[Text, ...]] = Field(default_factory=dict)
    """The exchanges in each. One that is listed in several is in whichever its account says."""
    extended_area: dict[Text, Code] = Field(default_factory=dict)
    """By exchange: the monthly charge that comes with each line."""
    headings: dict[Code, Heading]
    calls: dict[Code, CallService] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        codes = [code for heading in self.headings.values() for code in heading.charges]
        if twice := sorted({code for code in codes if codes.count(code) > 1}):
            raise ValueError(f"{twice[0]} is under two headings")
        if unknown := set(self.extended_area.values()) - set(codes):
            raise ValueError(f"extended_area names {min(unknown)}, which is not among the charges")
        for code, charge in self.charges.items():
            if unknown := set(charge.rate_groups) - set(self.rate_groups):
                raise ValueError(f"{code} names rate group {min(unknown)}, which the area does not have")
            if any(rate.by_rate_group and set(rate.by_rate_group) != set(self.rate_groups) for rate in charge.rates):
                raise ValueError(f"{code} must have a rate for exactly these rate groups: {list(self.rate_groups)}")
        return self

    @property
    def charges(self) -> dict[str, RetailCharge]:
        return {code: charge for heading in self.headings.values() for code, charge in heading.charges.items()}

    @property
    def exchanges(self) -> list[str]:
        return sorted({*self.extended_area, *(name for names in self.rate_groups.values() for name in names)})

    def groups_of(self, exchange: str) -> list[str]:
        return [group for group, exchanges in self.rate_groups.items() if exchange in exchanges]


class RetailOrderTerms(Terms):
    order_charge: Code = "service_order_charge"
    installation_charge: Code = "installation"
    cancellation_section: Section | None = None


class ConstructionTerms(Terms):
    discount_percent: Percent


class RetailTariff(StateTariff):
    kind: Literal["retail"]
    usage: dict[Code, UsageElement] = Field(default_factory=dict, max_length=0)
    areas: dict[Code, Area] = Field(min_length=1)
    charges: dict[Code, RetailCharge] = Field(default_factory=dict)  # type: ignore[assignment]
    calls: dict[Code, CallService] = Field(default_factory=dict)
    """With `charges`, what every area has."""
    pay_phone_service: Code | None = None
    """Its price for each call is added to a call from a pay phone."""
    ordering: Dated[RetailOrderTerms]
    construction: Dated[ConstructionTerms] | None = None

    @model_validator(mode="after")
    def _calls_agree(self) -> Self:
        if self.pay_phone_service and self.pay_phone_service not in self.calls:
            raise ValueError(f"pay_phone_service names {self.pay_phone_service}, which is not among the calls")
        for calls in (self.calls, *(area.calls for area in self.areas.values())):
            for code, service in calls.items():
                self.require_periods(code, {period for rate in service.rates for period in rate.periods})
        if any(rate.by_rate_group for charge in self.charges.values() for rate in charge.rates):
            raise ValueError("a charge that is priced by rate group belongs under an area")
        return self

    @property
    def all_charges(self) -> dict[str, Charge]:
        offered = (*(area.charges for area in reversed(self.areas.values())), self.charges)
        return {code: each for charges in offered for code, each in charges.items()}

    @property
    def call_codes(self) -> set[str]:
        return set(self.calls).union(*(area.calls for area in self.areas.values()))

    def prices_by_period(self, day: date) -> bool:
        offered = (self.calls, *(area.calls for area in self.areas.values()))
        return any(rate.periods for calls in offered for each in calls.values() if (rate := each.rate_on(day)))

    def area(self, territory: str) -> Area:
        if territory not in self.areas:
            raise TariffError(f"The territories of {self.code} are: {', '.join(self.areas)}.")
        return self.areas[territory]

    def in_place(self, territory: str, rate_group: str = "") -> Self:
        """As it stands for one customer: `charges` and `calls` are then all that is offered there, at plain rates."""
        area = self.area(territory)
        local = {code: _in_group(charge, rate_group) for code, charge in area.charges.items()}
        charges = self.charges | {code: charge for code, charge in local.items() if charge}
        return self.model_copy(update={"charges": charges, "calls": self.calls | area.calls})


def _in_group(charge: RetailCharge, rate_group: str) -> RetailCharge | None:
    if rate_group and charge.rate_groups and rate_group not in charge.rate_groups:
        return None
    if not any(rate.by_rate_group for rate in charge.rates):
        return charge
    rates: list[Rate] = []
    for rate in charge.rates:
        if rate.by_rate_group and rate_group not in rate.by_rate_group:
            return None
        price = rate.by_rate_group[rate_group] if rate.by_rate_group else rate.rate
        rates.append(rate.model_copy(update={"rate": price, "by_rate_group": None}))
    return charge.model_copy(update={"rates": tuple(rates)})
