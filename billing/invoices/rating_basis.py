"""What usage is rated by, besides the dated rates. An invoice keeps it, so that it can be worked out again."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from pydantic import TypeAdapter

from billing.accounts.models import Account, Office
from billing.common.catalog import catalog
from billing.contracts.models import special_rates
from billing.invoices.models import Invoice, UsageGroup
from tariffs.rules.factors import ReportedValue
from tariffs.rules.mileage import Point
from tariffs.rules.pricing import AccountRates, EndOffice
from tariffs.rules.usage import BillFactors
from tariffs.vocabulary import Factor, PiuSource, Traffic


@dataclass(frozen=True)
class RatingBasis:
    """Stored as JSON: a field here, or in the records that it holds, may be added but never renamed."""

    factors: BillFactors
    offices: dict[str, EndOffice]
    interstate_tariff_code: str
    serving_wire_center: Point | None
    options: list[str]
    options_from: dict[str, date]
    periods: Any = None
    """As the tariff had them, for finding a group's calls."""

    def rates(self, account: Account) -> AccountRates:
        return AccountRates(
            account.access_tariff,
            catalog().interstate(self.interstate_tariff_code),
            self.serving_wire_center,
            frozenset(self.options),
            self.options_from,
            special_rates(account),
        )

    def stored(self) -> dict[str, Any]:
        return dict(_STORED.dump_python(self, mode="json"))


_STORED = TypeAdapter(RatingBasis)


def current_basis(account: Account, factors: BillFactors, end_offices: Iterable[str]) -> RatingBasis:
    center, used = account.serving_wire_center, set(end_offices)
    return RatingBasis(
        factors=replace(factors, by_office={clli: each for clli, each in factors.by_office.items() if clli in used}),
        offices={
            each.clli: _end_office(each)
            for each in Office.objects.filter(clli__in=used).select_related("tandem", "host")
        },
        interstate_tariff_code=account.interstate_tariff_code,
        serving_wire_center=center.point if center else None,
        options=list(account.options),
        options_from={option: date.fromisoformat(day) for option, day in account.options_from.items()},
        periods=periods.model_dump(mode="json", by_alias=True) if (periods := account.tariff.periods) else None,
    )


def _end_office(office: Office) -> EndOffice:
    return EndOffice(
        point=office.point,
        territory=office.territory,
        tandem=office.tandem.point if office.tandem else None,
        host=office.host.point if office.host else None,
        billing_percent=office.billing_percent,
        tandem_count=office.tandem_count,
        intermediate=office.intermediate,
    )


def standing_basis(invoice: Invoice) -> RatingBasis:
    """As billed, or as last trued up. An invoice that kept none has its own factors and today's offices."""
    latest = invoice.true_ups.first() or invoice
    if latest.rating_basis:
        return _STORED.validate_python(latest.rating_basis)
    groups = list(invoice.groups.select_related("piu_report", "pvu_report"))
    return current_basis(invoice.account, _factors_shown(invoice, groups), (group.end_office for group in groups))


def _factors_shown(invoice: Invoice, groups: list[UsageGroup]) -> BillFactors:
    reported = {}
    for group in groups:
        shown = (
            (Factor.piu_for(Traffic(group.traffic)), group.piu, group.piu_report),
            (Factor.PVU_A, group.pvu_a, group.pvu_report),
        )
        for factor, percent, report in shown:
            if report and percent is not None:
                reported[factor] = ReportedValue(factor, percent, report.pk, report.received, invoice.date)
    return BillFactors(
        bill_date=invoice.date,
        reported=reported,
        pvu_b=next(
            (group.pvu_b for group in groups if group.pvu_b is not None), invoice.company.pvu_b_on(invoice.date)
        ),
        methodology_default=any(group.piu_source == PiuSource.METHODOLOGY_DEFAULT for group in groups),
    )
