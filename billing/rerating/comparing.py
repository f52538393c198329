"""Works an issued invoice out again, and finds each charge that comes out differently. Changes nothing."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from billing.charges.one_time import priced_again
from billing.charges.pricing import Part, portion_of
from billing.common.catalog import catalog
from billing.common.steps import Step, rounded_step, stored
from billing.contracts.models import special_rates
from billing.invoices.call_rating import CallRating, rating_of
from billing.invoices.derivation import derive
from billing.invoices.formatting import period
from billing.invoices.lines.calls import call_lines
from billing.invoices.lines.monthly_rates import billed_rates, rate_of_part
from billing.invoices.lines.recurring import minimum_lines, month_line
from billing.invoices.lines.usage import fine_enough, rate_by
from billing.invoices.models import Invoice, InvoiceLine, TrueUpLine, UsageGroup
from billing.invoices.rating_basis import RatingBasis, current_basis, standing_basis
from billing.usage.models import UsageEstimate
from billing.usage.selectors import billed_lot_ids, monthly_usage
from tariffs.errors import TariffError
from tariffs.rules.charges import served_months, tax_dollars
from tariffs.rules.money import format_exact, format_money, round_to_cents
from tariffs.rules.usage import BillFactors
from tariffs.vocabulary import TAXED_KINDS, Jurisdiction, LineKind


@dataclass(frozen=True)
class Revision:
    """What is different this time. Rates and contracts are always read afresh."""

    current_data: bool = False
    """The offices, wire center, options and interstate tariff as they are now, and not as they were billed."""
    monthly_and_one_time: bool = False
    factors: Callable[[BillFactors], BillFactors] = lambda factors: factors
    without: UsageEstimate | None = None
    """Takes this estimate out, and looks at nothing else."""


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
    lines = list(
        _calls(invoice, billed, earlier, revision)
        if invoice.account.retail
        else _usage(invoice, basis, billed, earlier, revision)
    )
    if revision.monthly_and_one_time:
        lines += [*_monthly(billed, revision), *_one_time(billed, earlier, revision)]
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
    about = {name: getattr(line, name) for name in ("kind", "element", "jurisdiction", "local_tax")}
    return about | {"description": (description or line.description)[:350]}


def _as_trued_up(line: TrueUpLine) -> _Charged:
    return _Charged(_about(line) | {"billed": line.billed}, line.after_cents, lambda: list(line.after_steps))


def _as_billed(line: InvoiceLine, description: str = "") -> _Charged:
    return _Charged(_about(line, description), line.cents, lambda: stored(derive(line)))


def _usage(
    invoice: Invoice, basis: RatingBasis, billed: list[InvoiceLine], earlier: list[TrueUpLine], revision: Revision
) -> Iterator[TrueUpLine]:
    account = invoice.account
    lot_ids = billed_lot_ids(invoice.account, bill_month=invoice.month)
    estimates = list(account.usage_estimates.filter(billed_in=invoice.month, withdrawn=None))
    kept = [each for each in estimates if each != revision.without]
    again = rate_by(basis, account, fine_enough(basis, account, lot_ids, monthly_usage(lot_ids)), kept).lines
    only = _usage_key_prefix(revision.without.office.clli, estimated=True) if revision.without else ""
    trued_up = [line for line in earlier if line.kind == LineKind.USAGE]
    before, after = _by_usage_key(billed, billed), _by_usage_key(again, billed)
    return (line for line in _changed(before, trued_up, after) if line.key.startswith(only))


def _calls(
    invoice: Invoice, billed: list[InvoiceLine], earlier: list[TrueUpLine], revision: Revision
) -> Iterator[TrueUpLine]:
    def by_key(lines: list[InvoiceLine]) -> dict[str, InvoiceLine]:
        calls = (line for line in lines if line.kind == LineKind.CALLS)
        return {
            f"calls {line.basis['month']} {line.basis['line']} {line.element}": line for line in calls if line.basis
        }

    if not invoice.call_rating:
        return iter(())
    account, lot_ids, originals = (
        invoice.account,
        billed_lot_ids(invoice.account, bill_month=invoice.month),
        by_key(billed),
    )
    rating = CallRating.of(
        account, invoice.month, lot_ids, None if revision.current_data else rating_of(invoice).measured
    )
    after = {key: _as_billed(line) for key, line in by_key(call_lines(account, rating, lot_ids)).items()}
    for key, charge in after.items():
        charge.about["billed"] = originals.get(key)
    before = {key: _as_billed(line) for key, line in originals.items()}
    return _changed(before, [line for line in earlier if line.kind == LineKind.CALLS], after)


def _usage_key_prefix(end_office: str, *, estimated: bool) -> str:
    return f"usage {end_office} {'estimated' if estimated else 'calls'} "


def _by_usage_key(lines: list[InvoiceLine], billed: list[InvoiceLine]) -> dict[str, _Charged]:
    """Without the group's last day, so that a month that is now cut in two keeps its first part."""

    def kind_of(line: InvoiceLine, group: UsageGroup) -> str:
        prefix = _usage_key_prefix(group.end_office, estimated=group.estimated)
        return f"{prefix}{group.traffic} {group.route}{group.rate_class} {line.jurisdiction} {line.element}"

    originals: dict[str, list[tuple[InvoiceLine, UsageGroup]]] = defaultdict(list)
    for line in billed:
        if line.group:
            originals[kind_of(line, line.group)].append((line, line.group))
    charged = {}
    for line in lines:
        if group := line.group:
            charge = _as_billed(line, f"{line.description}: {group}, {period(group)}")
            for original, its in originals[kind_of(line, group)]:
                if its.first_day <= group.first_day <= its.last_day:
                    charge.about["billed"] = original
                    if period(its) != period(group):
                        charge.about["description"] += f" (billed as part of {period(its)})"
            charged[f"{kind_of(line, group)} {group.first_day}"] = charge
    return charged


def _part_for(line: InvoiceLine, standing_code: str, revision: Revision) -> Part:
    account = line.invoice.account
    tariff = account.tariff if standing_code == account.tariff_code else catalog().get(standing_code)
    if revision.current_data:
        tariff = account.interstate_tariff if line.jurisdiction == Jurisdiction.INTERSTATE else account.tariff
    if line.element not in tariff.charges:
        raise TariffError(f"{tariff.code} no longer prices line {line.number} of invoice {line.invoice}.")
    return Part(Jurisdiction(line.jurisdiction), portion_of(line).share, tariff, line.element, special_rates(account))


def _monthly(billed: list[InvoiceLine], revision: Revision) -> Iterator[TrueUpLine]:
    for service in dict.fromkeys(line.service for line in billed if line.service and not line.service.contract_rate):
        lines = list(service.lines.order_by("pk"))
        old_rates = billed_rates(lines, service.true_up_lines.all())
        new_rates = {month: list(rates) for month, rates in old_rates.items()}
        through = max(old_rates)
        # Each month belongs to the invoice that first billed it. Its days are those that the service has now.
        first = {(line.service_month, line.jurisdiction): line for line in reversed(lines)}
        for served in served_months(first_day=service.first_day, last_day=service.last_day, through_month=through):
            for place, old in enumerate(old_rates.get(served.month, ())):
                if (line := first[served.month, old.portion.jurisdiction]) in billed:
                    new = rate_of_part(service, _part_for(line, old.cited.tariff_code, revision), served)
                    for changed in _service_change(
                        line, month_line(service, old, served), month_line(service, new, served)
                    ):
                        changed.basis, new_rates[served.month][place] = new.as_corrected(), new
                        yield changed
        for before, after in zip(
            *(minimum_lines(service, rates, through) for rates in (old_rates, new_rates)), strict=True
        ):
            if made_up := first.get((None, before.jurisdiction)):
                yield from _service_change(made_up, before, after)


def _service_change(billed: InvoiceLine, old: InvoiceLine, new: InvoiceLine) -> Iterator[TrueUpLine]:
    if old.cents != new.cents:
        yield TrueUpLine(
            key=f"monthly {billed.pk}",
            billed=billed,
            service=billed.service,
            service_month=billed.service_month,
            **_both(old.cents, old.steps, new.cents, new.steps),
            **_about(new),
        )


def _one_time(billed: list[InvoiceLine], earlier: list[TrueUpLine], revision: Revision) -> Iterator[TrueUpLine]:
    before, after, bases = {}, {}, {line.key: line.basis for line in earlier}
    for line in billed:
        charge, key = line.pending, f"one-time {line.number}"
        if line.kind != LineKind.ONE_TIME or charge is None or charge.quantity is None:
            continue
        part = _part_for(line, (bases.get(key) or {}).get("tariff_code", line.tariff_code), revision)
        if part.charge.by_contract:
            continue
        again = priced_again(charge, part, part_is="As on the invoice.")
        about = _about(line) | {"billed": line, "basis": {"tariff_code": part.tariff.code}}
        before[key], after[key] = _as_billed(line), _Charged(about, again.cents, again.steps.copy)
    return _changed(before, [line for line in earlier if line.key in before], after)


def tax_percent(description: str) -> Decimal:
    """A tax line keeps its percent only at the end of its description."""
    return Decimal(description.rpartition(", ")[2].removesuffix("%"))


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
        percent = tax_percent(about["description"])
        dollars = tax_dollars(taxable_cents=taxable, percent=percent)
        steps = [
            Step("Taxed charges", "The invoice's taxed charges, as worked out again.", format_money(taxable)),
            rounded_step("Amount", f"{format_money(taxable)} × {format_exact(percent)}%", dollars),
        ]
        after[f"tax {about['description']}"] = _Charged(about, round_to_cents(dollars), stored(steps).copy)
    return _changed(before, trued_up, after)
