"""Works an issued invoice out again, and finds each charge that comes out differently. Changes nothing."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from billing.charges.one_time import PartOfPrice, one_time_charge
from billing.charges.pricing import Part, parts_of, portion_of
from billing.common.steps import Step, rounded_step, stored
from billing.invoices.derivation import derive
from billing.invoices.formatting import period
from billing.invoices.lines.monthly_rates import billed_rates, rate_of_part
from billing.invoices.lines.recurring import month_line
from billing.invoices.lines.usage import rate_by
from billing.invoices.models import Invoice, InvoiceLine, TrueUpLine
from billing.invoices.rating_basis import RatingBasis, current_basis, standing_basis
from billing.usage.selectors import daily_usage
from tariffs.errors import TariffError
from tariffs.rules.charges import served_months, tax_dollars
from tariffs.rules.money import format_exact, format_money, round_to_cents
from tariffs.rules.usage import BillFactors
from tariffs.vocabulary import TAXED_KINDS, LineKind


@dataclass(frozen=True)
class Revision:
    """What is different this time. Rates and contracts are always read afresh."""

    current_data: bool = False
    """The offices, wire center, options and interstate tariff as they are now, and not as they were billed."""
    monthly_and_one_time: bool = False
    factors: Callable[[BillFactors], BillFactors] = lambda factors: factors
    usage_under: str = ""
    """Only the usage whose keys start with this."""


@dataclass(frozen=True)
class Difference:
    invoice: Invoice
    basis: RatingBasis
    lines: list[TrueUpLine]
    """Not saved."""
    factors_revised: bool

    @property
    def cents(self) -> int:
        return sum(line.cents for line in self.lines)


@dataclass(frozen=True)
class _Charged:
    about: dict[str, Any] = field(default_factory=dict)
    cents: int = 0
    steps: Callable[[], list[dict[str, Any]]] = list


def compare(invoice: Invoice, revision: Revision) -> Difference:
    basis = standing_basis(invoice)
    if revision.current_data:
        basis = current_basis(invoice.account, basis.factors, basis.offices)
    standing = basis.factors
    basis = replace(basis, factors=revision.factors(standing))
    billed = list(invoice.lines.select_related("group", "pending", "service"))
    earlier = list(TrueUpLine.objects.filter(true_up__invoice=invoice))
    lines = list(_usage(invoice, basis, billed, earlier, revision))
    if revision.monthly_and_one_time:
        lines += [*_monthly(billed), *_one_time(invoice, billed, earlier)]
    if change := sum(line.cents for line in lines):
        lines += _taxes(invoice, billed, earlier, change)
    return Difference(invoice, basis, lines, factors_revised=bool(basis.offices) and basis.factors != standing)


def _changed(
    before: dict[str, _Charged], earlier: list[TrueUpLine], after: dict[str, _Charged]
) -> Iterator[TrueUpLine]:
    before = before | {line.key: _as_trued_up(line) for line in earlier}
    for key in sorted({*before, *after}):
        old, new = before.get(key, _Charged()), after.get(key, _Charged())
        if old.cents != new.cents:
            yield TrueUpLine(
                key=key, **_both(old.cents, old.steps(), new.cents, new.steps()), **(new.about or old.about)
            )


def _both(before_cents: int, before_steps: Any, after_cents: int, after_steps: Any) -> dict[str, Any]:
    return {
        "before_cents": before_cents,
        "before_steps": before_steps,
        "after_cents": after_cents,
        "after_steps": after_steps,
    }


def _about(line: InvoiceLine | TrueUpLine, description: str = "") -> dict[str, Any]:
    about = {name: getattr(line, name) for name in ("kind", "jurisdiction", "local_tax")}
    return about | {"description": (description or line.description)[:400]}


def _as_trued_up(line: TrueUpLine) -> _Charged:
    return _Charged(_about(line), line.after_cents, lambda: list(line.after_steps))


def _as_billed(line: InvoiceLine, description: str = "") -> _Charged:
    return _Charged(_about(line, description), line.cents, lambda: stored(derive(line)))


def _usage(
    invoice: Invoice, basis: RatingBasis, billed: list[InvoiceLine], earlier: list[TrueUpLine], revision: Revision
) -> Iterator[TrueUpLine]:
    account = invoice.account
    lot_ids = list(account.usage_lots.filter(billed_in=invoice.month).values_list("pk", flat=True))
    estimates = list(account.usage_estimates.filter(billed_in=invoice.month, withdrawn=None))
    again = rate_by(basis, account, daily_usage(lot_ids), estimates).lines
    trued_up = [line for line in earlier if line.kind == LineKind.USAGE]
    for line in _changed(_by_usage_key(billed), trued_up, _by_usage_key(again)):
        if line.key.startswith(revision.usage_under):
            yield line


def usage_key_prefix(end_office: str, *, estimated: bool) -> str:
    return f"usage {end_office} {'estimated' if estimated else 'calls'} "


def _by_usage_key(lines: list[InvoiceLine]) -> dict[str, _Charged]:
    """Without the group's last day, so that a month that is now cut in two keeps its first part."""
    return {
        f"{usage_key_prefix(group.end_office, estimated=group.estimated)}{group.first_day} {group.traffic} "
        f"{group.route} "
        f"{line.jurisdiction} {line.element}": _as_billed(line, f"{line.description}: {group}, {period(group)}")
        for line in lines
        if (group := line.group)
    }


def _part_for(line: InvoiceLine) -> Part:
    account = line.invoice.account
    for part in parts_of(account, line.element, portion_of(line).share):
        if part.jurisdiction == line.jurisdiction:
            return part
    raise TariffError(f"The tariffs of {account} no longer price line {line.number} of invoice {line.invoice}.")


def _monthly(billed: list[InvoiceLine]) -> Iterator[TrueUpLine]:
    """Each month belongs to the invoice that first billed it. Its days are those that the service has now."""
    for line in billed:
        service, month = line.service, line.service_month
        if service is None or month is None or service.contract_rate:
            continue
        own = list(service.lines.filter(service_month=month, jurisdiction=line.jurisdiction).order_by("pk"))
        days = served_months(first_day=service.first_day, last_day=service.last_day, through_month=month)
        served = next((each for each in days if each.month == month), None)
        if own[0] != line or served is None:
            continue
        [old_rate] = billed_rates(own, service.true_up_lines.all())[month]
        new_rate = rate_of_part(service, _part_for(line), served)
        old, new = month_line(service, old_rate, served), month_line(service, new_rate, served)
        if old.cents != new.cents:
            yield TrueUpLine(
                key=f"monthly {line.number}",
                service=service,
                service_month=month,
                basis=new_rate.as_corrected(),
                **_both(old.cents, old.steps, new.cents, new.steps),
                **_about(new),
            )


def _one_time(invoice: Invoice, billed: list[InvoiceLine], earlier: list[TrueUpLine]) -> Iterator[TrueUpLine]:
    before, after = {}, {}
    for line in billed:
        charge = line.pending
        if line.kind != LineKind.ONE_TIME or charge is None or charge.quantity is None:
            continue
        if (part := _part_for(line)).charge.by_contract:
            continue
        only = PartOfPrice(Fraction(charge.part), "Part charged", "As on the invoice.", "") if charge.part else None
        again = one_time_charge(part, charge.quantity, charge.day, only=only)
        key = f"one-time {line.number}"
        before[key], after[key] = _as_billed(line), _Charged(_about(line), again.cents, again.steps.copy)
    return _changed(before, [line for line in earlier if line.key in before], after)


def _taxes(invoice: Invoice, billed: list[InvoiceLine], earlier: list[TrueUpLine], change: int) -> Iterator[TrueUpLine]:
    """At the invoice's own percents, so that it and its true-ups come to what it would have been, to the cent."""
    as_billed = sum(line.cents for line in billed if line.kind in TAXED_KINDS)
    taxable = as_billed + sum(line.cents for line in earlier if line.kind != LineKind.TAX) + change
    before = {
        f"tax {line.description}": _as_billed(line) for line in billed if line.kind == LineKind.TAX and not line.pending
    }
    trued_up = [line for line in earlier if line.kind == LineKind.TAX]
    taxes = [each.about for each in before.values()] or list({line.key: _about(line) for line in trued_up}.values())
    if not taxes and not as_billed:
        taxes = [
            {"kind": LineKind.TAX, "description": f"{tax.name}, {format_exact(tax.percent)}%", "local_tax": tax.local}
            for tax in invoice.account.taxes.all()
        ]
    after = {}
    for about in taxes:
        percent = about["description"].rpartition(", ")[2]
        dollars = tax_dollars(taxable_cents=taxable, percent=Decimal(percent.removesuffix("%")))
        steps = [
            Step("Taxed charges", "The invoice's taxed charges, as worked out again.", format_money(taxable)),
            rounded_step("Amount", f"{format_money(taxable)} × {percent}", dollars),
        ]
        after[f"tax {about['description']}"] = _Charged(about, round_to_cents(dollars), stored(steps).copy)
    return _changed(before, trued_up, after)
