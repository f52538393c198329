"""Interest that the company owes: on money that it billed in error, and on deposits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from tariffs.rules.charges import DAYS_IN_A_BILLING_MONTH
from tariffs.rules.money import round_half_away
from tariffs.rules.payments import Paid
from tariffs.schema.receivables import DepositTerms, RefundInterest

DAYS_IN_AN_INTEREST_YEAR = 365


@dataclass(frozen=True)
class Reduction:
    """An amount taken off a bill after it was issued."""

    day: date
    cents: int
    earns_interest: bool


@dataclass(frozen=True)
class Overpaid:
    cents: int
    paid: date
    until: date
    factor: Fraction

    @property
    def days(self) -> int:
        return max(0, (self.until - self.paid).days)


def refund_percent(terms: RefundInterest, deposit_percent_a_year: Decimal | None) -> Fraction:
    """For each month or each day, as the method has it."""
    if not terms.deposit_rate_if_higher or deposit_percent_a_year is None:
        return Fraction(terms.percent)
    periods = 12 if terms.method == "monthly_compound" else DAYS_IN_AN_INTEREST_YEAR
    return max(Fraction(terms.percent), Fraction(deposit_percent_a_year) / periods)


def refund_factor(terms: RefundInterest, percent: Fraction, days: int) -> Fraction:
    if days <= terms.free_days:
        return Fraction()
    rate = percent / 100
    if terms.method == "daily_compound":
        return (1 + rate) ** days - 1
    months, rest = divmod(days, DAYS_IN_A_BILLING_MONTH)
    return (1 + rate) ** months * (1 + rate * rest / DAYS_IN_A_BILLING_MONTH) - 1


def overpaid_slices(
    terms: RefundInterest,
    percent: Fraction,
    *,
    excess_cents: int,
    payments: Sequence[Paid],
    reductions: Sequence[Reduction],
    bill_date: date,
) -> Iterator[Overpaid]:
    """Both are in date order. Each reduction that made the excess freed the latest money then left on the bill."""
    causes = []
    for reduction in reversed(reductions):
        causes.append((reduction, min(excess_cents, reduction.cents)))
        excess_cents -= causes[-1][1]
    left = list(payments)
    for reduction, cents in reversed(causes):
        while cents and left:
            latest = left.pop()
            part = min(cents, latest.cents)
            cents -= part
            if part < latest.cents:
                left.append(Paid(latest.day, latest.cents - part))
            if reduction.earns_interest:
                until = bill_date if terms.until == "next_bill" else reduction.day
                yield Overpaid(part, latest.day, until, refund_factor(terms, percent, (until - latest.day).days))


@dataclass(frozen=True)
class DepositPeriod:
    start: date
    end: date
    cents: int
    percent: Decimal

    @property
    def days(self) -> int:
        return (self.end - self.start).days

    @property
    def exact_cents(self) -> Fraction:
        return self.cents * Fraction(self.percent) / 100 * self.days / DAYS_IN_AN_INTEREST_YEAR


def deposit_percent(terms: DepositTerms, announced: Decimal) -> Decimal:
    """The company's rate or the state's index, as the tariff rounds and bounds it."""
    if step := terms.interest_step_percent:
        announced = step * round_half_away(Fraction(announced) / Fraction(step))
    return max(announced, terms.least_interest_percent or Decimal(0))


def deposit_periods(
    *, changes: Sequence[Paid], percents: Sequence[tuple[date, Decimal]], start: date, end: date
) -> list[DepositPeriod]:
    """Simple interest from `start` up to `end`, cut wherever the amount held or the rate changes."""
    cuts = {start, end, *(change.day for change in changes), *(day for day, _ in percents)}
    periods = []
    for first, following in pairwise(sorted(day for day in cuts if start <= day <= end)):
        if held := sum(change.cents for change in changes if change.day <= first):
            _, percent = max(each for each in percents if each[0] <= first)
            periods.append(DepositPeriod(first, following, held, percent))
    return periods
