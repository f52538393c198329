"""A whole tariff."""

from datetime import date
from itertools import pairwise
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import Field, model_validator

from tariffs.schema import factors, orders, receivables
from tariffs.schema.base import Code, Dated, Day, Record, Section, Text
from tariffs.schema.elements import Charge, UsageElement, VolumeDiscount
from tariffs.schema.periods import Periods
from tariffs.vocabulary import Factor, Traffic

Holiday = Literal[
    "new_year", "king", "washington", "memorial", "juneteenth", "independence",
    "labor", "columbus", "veterans", "thanksgiving", "christmas",
]  # fmt: skip


class Tariff(Record):
    format: Annotated[int, Field(ge=1, le=1)]
    code: Code
    name: Text
    effective: Day
    illustrative: bool = False
    territories: tuple[Code, ...] = ()
    usage: dict[Code, UsageElement] = Field(min_length=1)
    charges: dict[Code, Charge] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _every_territory_is_priced(self) -> Self:
        for code, element in (*self.usage.items(), *self.charges.items()):
            for rate in element.rates:
                if rate.by_territory and set(rate.by_territory) != set(self.territories):
                    raise ValueError(f"{code} must have a rate for exactly these territories: {list(self.territories)}")
        return self

    @property
    def all_charges(self) -> dict[str, Charge]:
        """By code, wherever the tariff offers them."""
        return self.charges

    @property
    def options(self) -> set[str]:
        return {element.option for element in self.usage.values() if element.option}

    def usage_change_dates(self) -> set[date]:
        return set().union(*(element.change_dates() for element in self.usage.values()))


class InterstateTariff(Tariff):
    """Rates only: an account takes its terms, time zone and holidays from its state tariff."""

    kind: Literal["interstate"]

    @model_validator(mode="after")
    def _one_rate_at_all_times(self) -> Self:
        if any(rate.exceptions for element in self.usage.values() for rate in element.rates):
            raise ValueError("only a state's tariff has rates by period or LATA")
        return self


class StateTariff(Tariff):
    """The terms that every account has, whether it is a carrier's or an end user's."""

    state: Annotated[str, Field(pattern=r"^[A-Z]{2}$")]
    time_zone: ZoneInfo
    holidays: Literal["federal"] | frozenset[Holiday]
    periods: Periods | None = None

    payment: Dated[receivables.PaymentTerms]
    late_charge: Dated[receivables.LateTerms]
    returned_check: Dated[receivables.ReturnedCheckTerms]
    suspension: Dated[receivables.SuspensionTerms]
    restoration: Dated[receivables.RestorationTerms]
    deposit: Dated[receivables.DepositTerms]
    advance_payment: Dated[receivables.AdvancePaymentTerms]
    disputes: Dated[receivables.DisputeTerms]
    outages: Dated[receivables.OutageTerms]
    services: Dated[orders.ServiceTerms]
    paper_copy_charge: Code | None = None

    @model_validator(mode="after")
    def _names_what_it_has(self) -> Self:
        if self.paper_copy_charge and self.paper_copy_charge not in self.charges:
            raise ValueError(f"paper_copy_charge names {self.paper_copy_charge}, which is not among the charges")
        for code, element in self.usage.items():
            self.require_periods(
                code, {each.period for rate in element.rates for each in rate.exceptions if each.period}
            )
        return self

    def prices_by_period(self, day: date) -> bool:
        rates = (element.rate_on(day) for element in self.usage.values())
        return any(each.period for rate in rates if rate for each in rate.exceptions)

    def require_periods(self, code: str, named: set[str]) -> None:
        if unknown := named - set(self.periods.root if self.periods else ()):
            raise ValueError(f"{code} has a rate for {min(unknown)}, which is not among the periods")


class AccessTariff(StateTariff):
    kind: Literal["state_access"]
    supplements: tuple[Code, ...] = ()
    volume_discounts: tuple[VolumeDiscount, ...] = ()

    call_detail: factors.CallDetail
    estimated_usage_section: Section | None = None
    jurisdiction: Dated[factors.JurisdictionTerms]
    piu_reports: Dated[factors.ReportTerms]
    methodology: Dated[factors.MethodologyTerms] | None = None
    pvu: Dated[factors.PvuTerms] | None = None
    pvu_reports: Dated[factors.ReportTerms] | None = None

    ordering: Dated[orders.OrderTerms]
    billing_name_requests: Dated[orders.BillingNameTerms] | None = None
    network_blocking: Dated[orders.BlockingTerms] | None = None
    presubscription: orders.PresubscriptionTerms = orders.PresubscriptionTerms()
    reciprocal_charge: Code = "reciprocal_compensation"

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        if (self.pvu is None) != (self.pvu_reports is None):
            raise ValueError("give both pvu and pvu_reports, or neither")
        for discount in self.volume_discounts:
            if discount.element not in self.usage:
                raise ValueError(f"the volume discount names {discount.element}, which is not a usage element")
            if not 1 <= discount.starts_in_month <= 12:
                raise ValueError("the volume discount's starts_in_month must be from 1 to 12")
        return self

    @property
    def reportable_factors(self) -> list[Factor]:
        return [factor for factor in Factor if factor is not Factor.PVU_A or self.pvu_reports]

    def report_terms(self, factor: Factor, day: date) -> factors.ReportTerms | None:
        terms = self.pvu_reports if factor is Factor.PVU_A else self.piu_reports
        return terms.on(day) if terms else None

    def pvu_terms(self, traffic: Traffic, day: date) -> factors.PvuTerms | None:
        """The PVU's terms, when it reaches that traffic on that day."""
        terms = self.pvu.on(day) if self.pvu else None
        if terms is None or traffic not in terms.reach or (terms.start and day < terms.start):
            return None
        return terms

    def rates_differ_by(self, traffic: Traffic, day: date) -> tuple[bool, bool]:
        """Whether a rate for that traffic depends on the time period, and on the LATA."""
        rates = (element.rate_on(day) for element in self.usage.values() if traffic in element.traffic)
        exceptions = [each for rate in rates if rate for each in rate.exceptions]
        return any(each.period for each in exceptions), any(each.lata for each in exceptions)

    def usage_change_dates(self) -> set[date]:
        versions = self.pvu.root if self.pvu else ()
        reach_changes = [*versions[:1], *(new for old, new in pairwise(versions) if old.reach != new.reach)]
        return super().usage_change_dates() | {version.start for version in reach_changes if version.start}
