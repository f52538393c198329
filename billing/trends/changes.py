"""An invoice against the one before it on its account."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import groupby

from billing.invoices.formatting import quantity
from billing.invoices.models import Invoice, InvoiceLine, UsageGroup
from billing.trends.call_changes import CallChange, call_changes
from tariffs.rules.changes.billed import (
    BilledGroup,
    BilledLine,
    Cause,
    Factors,
    Measure,
    Move,
    Price,
    Split,
    quantities,
)
from tariffs.rules.changes.usage import TrafficChange, usage_changes
from tariffs.rules.changes.wording import listed
from tariffs.vocabulary import Jurisdiction, LineKind, PiuSource, ShareMethod, Unit

_KIND_TITLES = {
    LineKind.USAGE: "Other usage",
    LineKind.RECURRING: "Monthly charges",
    LineKind.ONE_TIME: "One-time charges",
    LineKind.OUTAGE_CREDIT: "Outage credits",
    LineKind.TRUE_UP: "True-ups",
    LineKind.ADJUSTMENT: "Adjustments",
    LineKind.FEE: "Fees",
    LineKind.LATE_CHARGE: "Late charges",
    LineKind.TAX: "Taxes",
}


@dataclass(frozen=True)
class OfficeChange:
    clli: str
    traffic: list[TrafficChange]
    new: bool
    gone: bool

    @property
    def split(self) -> Split:
        return Split.total(each.split for each in self.traffic)


@dataclass(frozen=True)
class ChargeChange:
    """The same charge on both bills: one service, one tax, or one thing billed once."""

    lines_before: list[InvoiceLine]
    lines_after: list[InvoiceLine]

    @property
    def description(self) -> str:
        return (self.lines_after or self.lines_before)[-1].description

    @property
    def jurisdiction(self) -> Jurisdiction | None:
        stored = (self.lines_after or self.lines_before)[0].jurisdiction
        return Jurisdiction(stored) if stored else None

    @property
    def moves(self) -> list[Move]:
        return list(_charge_moves(self.lines_before, self.lines_after))

    @property
    def split(self) -> Split:
        before = sum(line.cents for line in self.lines_before)
        return Split(before, other=sum(line.cents for line in self.lines_after) - before)


@dataclass(frozen=True)
class KindChange:
    kind: LineKind
    charges: list[ChargeChange]

    @property
    def title(self) -> str:
        return _KIND_TITLES.get(self.kind, self.kind.label)

    @property
    def unchanged(self) -> int:
        return sum(not each.split.moved for each in self.charges)

    @property
    def split(self) -> Split:
        return Split.total(each.split for each in self.charges)


@dataclass(frozen=True)
class BillChange:
    invoice: Invoice
    previous: Invoice
    offices: list[OfficeChange]
    calls: list[CallChange]
    other: list[KindChange]

    @cached_property
    def split(self) -> Split:
        parts: list[OfficeChange | CallChange | KindChange] = [*self.offices, *self.calls, *self.other]
        return Split.total(each.split for each in parts)


def previous_invoice(invoice: Invoice) -> Invoice | None:
    return Invoice.objects.filter(account=invoice.account_id, month__lt=invoice.month).order_by("month").last()


def bill_change(invoice: Invoice) -> BillChange | None:
    """None for an account's first bill. Both are taken as issued: a true-up counts on the bill that carries it."""
    if (previous := previous_invoice(invoice)) is None:
        return None
    old_lines, new_lines = (list(each.lines.defer("steps")) for each in (previous, invoice))
    old, new = _billed_groups(previous, old_lines), _billed_groups(invoice, new_lines)
    old_offices, new_offices = ({group.key.end_office for group in side} for side in (old, new))
    offices = [
        OfficeChange(clli, list(traffic), new=clli not in old_offices, gone=clli not in new_offices)
        for clli, traffic in groupby(usage_changes(old, new), lambda change: change.end_office)
    ]
    calls = call_changes(previous, old_lines, invoice, new_lines)
    return BillChange(invoice, previous, offices, calls, _other_changes(old_lines, new_lines))


def _billed_groups(invoice: Invoice, lines: Sequence[InvoiceLine]) -> list[BilledGroup]:
    by_group: dict[int, dict[Measure, dict[str, BilledLine]]] = defaultdict(lambda: defaultdict(dict))
    for line in lines:
        if line.group_id:
            percent = Decimal(line.billing_percent) if line.billing_percent else None
            price = Price(Decimal(line.rate), line.miles, percent, line.tandems, line.rate_source)
            measure = Measure(Jurisdiction(line.jurisdiction), queries=line.unit == Unit.QUERY)
            name = line.description.removesuffix(" (estimated)")
            by_group[line.group_id][measure][line.element] = BilledLine(name, price, line.cents)
    return [_billed_group(group, dict(by_group[group.pk])) for group in invoice.groups.all()]


def _billed_group(group: UsageGroup, lines: dict[Measure, dict[str, BilledLine]]) -> BilledGroup:
    return BilledGroup(
        group.key,
        group.time,
        Factors(group.piu, PiuSource(group.piu_source), ShareMethod(group.share_method), group.pvu or Fraction()),
        quantities(group.interstate, group.intrastate, group.voip, group.interstate_queries, group.intrastate_queries),
        lines,
    )


def _same_charge(line: InvoiceLine) -> tuple[object, ...]:
    if line.service_id:
        return line.service_id, line.jurisdiction
    if line.kind == LineKind.TAX and not line.pending_id:
        return (line.element,)
    return line.description, line.jurisdiction


def _charge_moves(old: Sequence[InvoiceLine], new: Sequence[InvoiceLine]) -> Iterator[Move]:
    told: dict[str, Callable[[InvoiceLine], str]] = {
        "Billed as": lambda line: line.description,
        "Quantity": quantity,
        "Rate": lambda line: line.rate and f"${line.rate}",
    }
    for what, tell in told.items():
        before, after = (listed(filter(None, map(tell, side))) for side in (old, new))
        if before and after and before != after and not (what == "Billed as" and _whole_months(old, new)):
            yield Move(Cause.OTHER, what, before, after)


def _whole_months(*sides: Sequence[InvoiceLine]) -> bool:
    """Their descriptions then differ only in the month's name."""
    return all(
        len(side) == 1 and side[0].service_month and side[0].description.endswith(f", {side[0].service_month:%B %Y}")
        for side in sides
    )


def _other_changes(old: Sequence[InvoiceLine], new: Sequence[InvoiceLine]) -> list[KindChange]:
    by_kind: dict[str, dict[tuple[object, ...], ChargeChange]] = defaultdict(dict)
    for lines in (new, old):
        for line in lines:
            if not line.group_id and line.kind != LineKind.CALLS:
                charge = by_kind[line.kind].setdefault(_same_charge(line), ChargeChange([], []))
                (charge.lines_after if lines is new else charge.lines_before).append(line)
    return [KindChange(kind, list(by_kind[kind].values())) for kind in LineKind if kind in by_kind]
