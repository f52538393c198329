"""What is left of a term when a service ends early, and its worth today."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from tariffs.rules.calendar import ONE_DAY, add_months
from tariffs.rules.charges import DAYS_IN_A_BILLING_MONTH
from tariffs.rules.money import format_exact


def term_ends(first_day: date, months: int) -> date:
    return add_months(first_day, months) - ONE_DAY


def remaining_months(*, last_day: date, term_last_day: date) -> list[tuple[date, Fraction]]:
    """Each month's first day, counted from the day after service ends, and the part of it that is in the term."""
    months: list[tuple[date, Fraction]] = []
    while (start := add_months(last_day + ONE_DAY, len(months))) <= term_last_day:
        whole = term_ends(last_day + ONE_DAY, len(months) + 1) <= term_last_day
        days = DAYS_IN_A_BILLING_MONTH if whole else (term_last_day - start).days + 1
        months.append((start, Fraction(days, DAYS_IN_A_BILLING_MONTH)))
    return months


def present_value(monthly_dollars: Sequence[Fraction], percent_a_year: Decimal, first_month: bool = True) -> Fraction:
    """`first_month` says whether that one is discounted too."""
    growth = 1 + Fraction(percent_a_year) / 1200
    return sum((dollars / growth**k for k, dollars in enumerate(monthly_dollars, start=first_month)), Fraction())


def construction_liability(
    *, net_cost: Decimal, term_months: int, months_left: int, percent_a_year: Decimal, first_month: bool = True
) -> Fraction:
    """`net_cost` is less the salvage."""
    return present_value(
        [Fraction(net_cost) / term_months] * min(months_left, term_months), percent_a_year, first_month
    )


def discount_in_words(percent_a_year: Decimal, first_month: bool) -> str:
    return f"month k divided by (1 + {format_exact(percent_a_year)}%/12)^{'k' if first_month else '(k − 1)'}"
