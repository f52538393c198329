"""A filing that adds to a state access tariff from its own dates, and has no state of its own."""

from datetime import date
from typing import Any, Literal, Self, TypeVar

from pydantic import Field, model_validator

from tariffs.schema import factors
from tariffs.schema.base import Code, Dated, Terms
from tariffs.schema.elements import Charge, UsageElement
from tariffs.schema.tariff import AccessTariff, Tariff

T = TypeVar("T", bound=Terms)


class Supplement(Tariff):
    kind: Literal["supplement"]
    usage: dict[Code, UsageElement] = Field(default_factory=dict, max_length=0)
    pvu: Dated[factors.PvuTerms] | None = None
    pvu_reports: Dated[factors.ReportTerms] | None = None

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        if (self.pvu is None) != (self.pvu_reports is None):
            raise ValueError("give both pvu and pvu_reports, or neither")
        return self

    def laid_over(self, base: AccessTariff) -> AccessTariff:
        """Its terms stand in for the base's from their first date.

        Of two rates for a charge, the later filed counts.
        """
        changes: dict[str, Any] = {
            "charges": base.charges
            | {code: _merged(base.charges.get(code), charge) for code, charge in self.charges.items()}
        }
        if self.pvu and self.pvu_reports:
            changes["pvu"] = _from_then(base.pvu, self.pvu, self.effective)
            changes["pvu_reports"] = _from_then(base.pvu_reports, self.pvu_reports, self.effective)
        return base.model_copy(update=changes)


def _from_then(base: Dated[T] | None, laid: Dated[T], effective: date) -> Dated[T]:
    first, *later = laid.root
    start = first.start or effective
    earlier = [version for version in (base.root if base else ()) if (version.start or date.min) < start]
    return laid.model_copy(update={"root": (*earlier, first.model_copy(update={"start": start}), *later)})


def _merged(base: Charge | None, laid: Charge) -> Charge:
    if base is None or base.by_contract or laid.by_contract:
        return laid
    cited = (rate.model_copy(update={"section": rate.section or laid.section}) for rate in laid.rates)
    by_date = {rate.start: rate for rate in (*base.rates, *cited)}
    return base.model_copy(update={"rates": tuple(by_date[day] for day in sorted(by_date))})
