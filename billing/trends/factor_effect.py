"""What other factors would have done to an account's last bill. Reads only, and takes no lock."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from billing.accounts.models import Account
from billing.common.catalog import pinned_catalog
from billing.factors.services import ReportRow, refuse_unfit_row
from billing.invoices.lines.usage import fine_enough, rate_by
from billing.invoices.models import Invoice, InvoiceLine, UsageGroup
from billing.invoices.rating_basis import RatingBasis, standing_basis
from billing.rerating.comparing import tax_percent
from billing.usage.selectors import billed_lot_ids, monthly_usage
from tariffs.rules.charges import tax_dollars
from tariffs.rules.factors import ReportedValue, values_in_force
from tariffs.rules.money import round_to_cents
from tariffs.rules.usage import BillFactors
from tariffs.vocabulary import TAXED_KINDS, Factor, Jurisdiction, LineKind, Traffic

NO_REPORT = 0


@dataclass(frozen=True)
class Amounts:
    billed_cents: int
    would_be_cents: int

    @property
    def cents(self) -> int:
        return self.would_be_cents - self.billed_cents


@dataclass(frozen=True)
class UsageEffect(Amounts):
    jurisdiction: Jurisdiction
    billed_minutes: int
    would_be_minutes: int


@dataclass(frozen=True)
class Tried:
    factor: Factor
    percent: int
    billed_at: list[int]
    """Several where offices differed, and none where the bill had no use for the factor or no value of it."""
    kept_at: list[str]
    """End offices whose own, narrower value still wins."""


@dataclass(frozen=True)
class FactorEffect:
    invoice: Invoice
    tried: list[Tried]
    usage: list[UsageEffect]
    other: Amounts
    tax: Amounts
    methodology_default: bool

    @property
    def total(self) -> Amounts:
        parts = [*self.usage, self.other, self.tax]
        return Amounts(sum(each.billed_cents for each in parts), sum(each.would_be_cents for each in parts))

    @property
    def corrected_cents(self) -> int:
        """What corrections since the bill have moved. Both sides hold it, so it is no part of the difference."""
        return self.total.billed_cents - self.invoice.current_charges_cents


def last_usage_bill(account: Account) -> Invoice | None:
    return account.invoices.filter(group_count__gt=0).order_by("month").last()


def factor_effect(*, row: ReportRow, today: date) -> FactorEffect | None:
    """None until a bill has usage. Refuses the values that a report would be refused for."""
    with pinned_catalog():
        if row.values:
            refuse_unfit_row(row, today)
        invoice = last_usage_bill(row.account)
        return _effect(invoice, row, today) if invoice else None


def _effect(invoice: Invoice, row: ReportRow, today: date) -> FactorEffect:
    account, basis = row.account, standing_basis(invoice)
    revised = replace(basis, factors=_revised(basis, row, today))
    lot_ids = billed_lot_ids(account, bill_month=invoice.month)
    days = fine_enough(basis, account, lot_ids, monthly_usage(lot_ids))
    estimates = list(account.usage_estimates.filter(billed_in=invoice.month, withdrawn=None).select_related("office"))
    # Both sides are rated afresh, so that a rate corrected since the bill is not put down to the factors.
    before, after = (rate_by(each, account, days, estimates) for each in (basis, revised))
    billed, would_be = _by_jurisdiction(before.lines), _by_jurisdiction(after.lines)
    rest = list(invoice.lines.filter(group=None))
    other = sum(line.cents for line in rest if line.kind != LineKind.TAX)
    return FactorEffect(
        invoice=invoice,
        tried=[_tried(factor, row, before.groups, revised) for factor in Factor if factor in row.values],
        usage=[
            UsageEffect(billed[each], would_be[each], each, _minutes(before.groups, each), _minutes(after.groups, each))
            for each in Jurisdiction
        ],
        other=Amounts(other, other),
        tax=Amounts(*_taxes(invoice, rest, (billed.total(), would_be.total()))),
        methodology_default=basis.factors.methodology_default,
    )


def _revised(basis: RatingBasis, row: ReportRow, today: date) -> BillFactors:
    """As if the report had been the last one in force on the bill's date: narrower values still win over it."""
    factors, scope = basis.factors, row.scope
    place = (scope.lata, scope.office.clli if scope.office else "")
    typed = [
        ReportedValue(factor, int(percent), NO_REPORT, today, date.min, *place, row.replaces_narrowed)
        for factor, percent in row.values.items()
    ]

    def at(standing: Mapping[Factor, ReportedValue], lata: str, clli: str) -> dict[Factor, ReportedValue]:
        earlier = [replace(each, received=date.min, in_force_from=date.min) for each in standing.values()]
        chosen = values_in_force([*earlier, *typed], factors.bill_date, lata=lata, end_office=clli)
        return {**standing, **{factor: value for factor, value in chosen.items() if value in typed}}

    latas = dict(row.account.offices().values_list("clli", "lata"))
    by_office = {clli: at(factors.at(clli).reported, latas.get(clli, ""), clli) for clli in basis.offices}
    return replace(factors, by_office=by_office)


def _tried(factor: Factor, row: ReportRow, groups: Sequence[UsageGroup], revised: RatingBasis) -> Tried:
    if factor is Factor.PVU_A:
        used = [(group.end_office, group.pvu_a) for group in groups]
    else:
        used = [(group.end_office, group.piu) for group in groups if Factor.piu_for(Traffic(group.traffic)) is factor]
    in_force = {clli: revised.factors.at(clli).reported.get(factor) for clli, _ in used}
    kept = [] if row.scope else [clli for clli, value in in_force.items() if value and (value.lata or value.end_office)]
    percents = {percent for clli, percent in used if percent is not None and clli not in kept}
    return Tried(factor, int(row.values[factor]), sorted(percents), sorted(kept))


def _by_jurisdiction(lines: Iterable[InvoiceLine]) -> Counter[str]:
    cents: Counter[str] = Counter()
    for line in lines:
        cents[line.jurisdiction] += line.cents
    return cents


def _minutes(groups: Iterable[UsageGroup], jurisdiction: Jurisdiction) -> int:
    return sum(getattr(group, jurisdiction) for group in groups)


def _taxes(invoice: Invoice, rest: Sequence[InvoiceLine], usage_totals: Iterable[int]) -> list[int]:
    """For each total of usage, at the bill's own percents. `rest` is its other lines."""
    taxes = [line for line in rest if line.kind == LineKind.TAX]
    percents = [tax_percent(line.description) for line in taxes if not line.pending_id]
    untaxed = sum(line.cents for line in rest if line.kind not in TAXED_KINDS)
    if not percents and invoice.current_charges_cents == untaxed:
        percents = [tax.percent for tax in invoice.account.taxes.all()]  # It had nothing to tax, so it shows none.
    on_true_ups = sum(line.cents for line in taxes if line.pending_id)
    taxed = sum(line.cents for line in rest if line.kind in TAXED_KINDS)
    return [
        on_true_ups + sum(round_to_cents(tax_dollars(taxable_cents=taxed + usage, percent=each)) for each in percents)
        for usage in usage_totals
    ]
