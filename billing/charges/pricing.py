"""Which tariff prices a charge, and how a trunk charge is shared between the two."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from billing.accounts.models import Account
from billing.common.refusals import RefusedError
from billing.common.steps import Step, exact_percent
from billing.contracts.models import special_rates
from billing.factors.selectors import bill_factors
from billing.ledger.models import Priced
from tariffs.errors import TariffError
from tariffs.rules.charges import filed_price
from tariffs.rules.special_rates import SpecialRate, special_rate_on
from tariffs.schema import Tariff
from tariffs.schema.elements import Charge
from tariffs.vocabulary import Factor, Jurisdiction

Per = Literal["month", "occurrence"]


@dataclass(frozen=True)
class Share:
    """The interstate part of a trunk charge, and where it came from."""

    fraction: Fraction
    source: str
    section: str

    def stored(self) -> dict[str, str]:
        return {"fraction": str(self.fraction), "source": self.source, "section": self.section}


@dataclass(frozen=True)
class Portion:
    """One jurisdiction's part of a charge: all of it, unless it is shared."""

    jurisdiction: Jurisdiction
    share: Share | None

    @property
    def fraction(self) -> Fraction:
        if self.share is None:
            return Fraction(1)
        return self.share.fraction if self.jurisdiction is Jurisdiction.INTERSTATE else 1 - self.share.fraction

    @property
    def times_share(self) -> str:
        return f" × {exact_percent(self.fraction)}" if self.share else ""

    def share_steps(self) -> list[Step]:
        if self.share is None:
            return []
        working = self.share.source
        if self.jurisdiction is Jurisdiction.INTRASTATE:
            working = f"100% − {exact_percent(self.share.fraction)} interstate. {working}"
        return [Step(f"{self.jurisdiction.label} share", working, exact_percent(self.fraction), self.share.section)]


def portion_of(priced: Priced) -> Portion:
    kept = priced.share
    return Portion(
        Jurisdiction(priced.jurisdiction), kept and Share(Fraction(kept["fraction"]), kept["source"], kept["section"])
    )


@dataclass(frozen=True)
class Part(Portion):
    """A portion, and the tariff that prices it."""

    tariff: Tariff
    element: str
    special: tuple[SpecialRate, ...] = ()

    @property
    def charge(self) -> Charge:
        return self.tariff.charges[self.element]

    def special_on(self, day: date) -> SpecialRate | None:
        return special_rate_on(self.special, self.tariff.code, self.element, day)

    def price_on(self, day: date, contract_rate: str, quantity: int = 1) -> Decimal:
        if contract_rate:
            return Decimal(contract_rate)
        special = self.special_on(day)
        return special.rate if special else filed_price(self.tariff, self.element, day, quantity)

    def source(self, contract_rate: str, day: date | None = None) -> str:
        if contract_rate:
            return "at the contract's rate"
        if day and (special := self.special_on(day)):
            return special.source
        return f"from {self.tariff.name}{', which is illustrative and not filed' if self.tariff.illustrative else ''}"

    def section_on(self, day: date) -> str:
        rate = self.special_on(day) or self.charge.rate_on(day)
        return (rate and rate.section) or self.charge.section


def offered(account: Account, per: Per) -> dict[str, Charge]:
    """By element. The state tariff prices whatever both list, unless it is a trunk charge."""
    interstate = {} if account.retail else account.interstate_tariff.charges
    charges = (
        interstate | account.tariff.charges | {code: each for code, each in interstate.items() if each.apportioned}
    )
    return {code: charge for code, charge in charges.items() if charge.per == per}


def offered_charge(account: Account, element: str, per: Per) -> Charge:
    charges = offered(account, per)
    if element in charges:
        return charges[element]
    kind = "monthly" if per == "month" else "one-time"
    if not account.retail:
        known = f"They have: {', '.join(sorted(charges))}." if charges else "They have none."
        raise RefusedError(f"The tariffs of {account} have no {kind} charge {element}. {known}", field="element")
    tariff = account.retail_tariff
    elsewhere = element in tariff.area(account.territory).charges and element not in tariff.charges
    why = "depends on the rate group, and is not offered to" if elsewhere else f"is not among the {kind} charges of"
    raise RefusedError(f"{element} {why} account {account} in {account.territory}.", field="element")


def parts_of(account: Account, element: str, share: Share | None) -> list[Part]:
    """With a share, a tariff that does not list the element charges nothing for its part."""
    special = special_rates(account)
    parts = [
        Part(jurisdiction, share, tariff, element, special)
        for jurisdiction, tariff in account.tariffs.items()
        if element in tariff.charges
    ]
    if not parts:
        raise TariffError(f"Neither {account.tariff_code} nor {account.interstate_tariff_code} prices {element}.")
    return parts if share else parts[-1:]


def usual_piu(account: Account, today: date) -> int:
    """For a trunk charge that comes with no PIU of its own."""
    reported = bill_factors(account, today).reported.get(Factor.PIU_ORIGINATING)
    return reported.percent if reported else account.access_tariff.jurisdiction.on(today).default_piu


def share_by_piu(account: Account, piu: int, day: date) -> Share:
    section = account.access_tariff.jurisdiction.on(day).section
    if account.facility_piu is not None:
        return Share(Fraction(account.facility_piu, 100), "The account's separate PIU for facilities.", section)
    return Share(Fraction(piu, 100), "The PIU recorded with these trunks.", section)
