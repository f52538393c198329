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
    deferred: Sequence[tuple[date, int]] = ()
    """Parts that fall due later than the bill, each with its own due date."""


@dataclass(frozen=True)
class Slice:
    cents: int
    paid: date | None
    days_late: int
    factor: Fraction
    deferred_to: date | None = None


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
        "late charges": 0 if terms.on_late_charges else max(0, bill.late_charge_cents),
        "local taxes": 0 if terms.on_local_taxes else bill.local_tax_cents,
        "in open dispute": bill.disputed_cents,
        "upheld or credited": bill.credited_cents,
    }
    base = max(0, bill.current_cents - sum(exclusions.values()))
    payments: list[tuple[date | None, int]] = [
        (each.day, each.cents) for each in sorted(bill.payments, key=lambda each: each.day)
    ]
    payments.append((None, base))
    slices = []
    for due, unfilled in by_due_date(base, due=bill.due, deferred=bill.deferred):
        while unfilled:
            paid, left = payments.pop(0)
            cents, days_late = min(unfilled, left), ((paid or on) - due).days
            if cents:
                slices.append(
                    Slice(cents, paid, days_late, late_factor(terms, days_late), due if due > bill.due else None)
                )
            unfilled -= cents
            if left > cents:
                payments.insert(0, (paid, left - cents))
    return Accrual({name: cents for name, cents in exclusions.items() if cents}, base, slices)


def by_due_date(cents: int, *, due: date, deferred: Sequence[tuple[date, int]]) -> list[tuple[date, int]]:
    """The parts of an amount in order of their due dates, some perhaps empty. Payments fill the deferred ones last."""
    parts = []
    for later, most in sorted(deferred, reverse=True):
        if later > due:
            parts.append((later, min(most, cents)))
            cents -= parts[-1][1]
    return [(due, cents), *reversed(parts)]
