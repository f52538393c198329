"""What a bill that was paid late, or not at all, has accrued."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from tariffs.rules.charges import DAYS_IN_A_BILLING_MONTH
from tariffs.rules.money import round_half_away
from tariffs.rules.payments import Paid
from tariffs.schema.receivables import LateTerms


@dataclass(frozen=True)
class LateBill:
    due: date
    current_cents: int
    late_charge_cents: int = 0
    local_tax_cents: int = 0
    disputed_cents: int = 0
    credited_cents: int = 0
    payments: Sequence[Paid] = ()


@dataclass(frozen=True)
class Slice:
    cents: int
    paid: date | None
    days_late: int
    factor: Fraction


@dataclass(frozen=True)
class Accrual:
    exclusions: dict[str, int]
    """What was taken off the bill's current charges to give the base, by name."""
    base_cents: int
    slices: list[Slice]

    @property
    def exact_cents(self) -> Fraction:
        return sum((each.cents * each.factor for each in self.slices), Fraction())

    @property
    def cents(self) -> int:
        return round_half_away(self.exact_cents)


def late_percent(terms: LateTerms) -> Decimal:
    return terms.percent if terms.legal_maximum_percent is None else min(terms.percent, terms.legal_maximum_percent)


def counted_days(terms: LateTerms, days_late: int) -> int:
    return days_late + (-days_late % DAYS_IN_A_BILLING_MONTH if terms.whole_months else 0)


def late_factor(terms: LateTerms, days_late: int) -> Fraction:
    if days_late <= 0:
        return Fraction()
    rate, days = Fraction(late_percent(terms)) / 100, counted_days(terms, days_late)
    if terms.method == "once":
        return rate
    if terms.method == "monthly_pro_rata":
        return rate * days / DAYS_IN_A_BILLING_MONTH
    return (1 + rate) ** days - 1


def accrue(terms: LateTerms, bill: LateBill, *, on: date) -> Accrual:
    exclusions = {
        "late charges": max(0, bill.late_charge_cents),
        "local taxes": 0 if terms.on_local_taxes else bill.local_tax_cents,
        "in open dispute": bill.disputed_cents,
        "upheld or credited": bill.credited_cents,
    }
    base = unfilled = max(0, bill.current_cents - sum(exclusions.values()))
    parts: list[tuple[int, date | None]] = []
    for payment in sorted(bill.payments, key=lambda payment: payment.day):
        parts.append((min(unfilled, payment.cents), payment.day))
        unfilled -= parts[-1][0]
    parts.append((unfilled, None))
    slices = []
    for cents, paid in parts:
        if cents:
            days_late = ((paid or on) - bill.due).days
            slices.append(Slice(cents, paid, days_late, late_factor(terms, days_late)))
    return Accrual({name: cents for name, cents in exclusions.items() if cents}, base, slices)
