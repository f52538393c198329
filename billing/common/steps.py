"""The working behind an amount, as an auditor reads it."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from tariffs.rules.money import format_exact, format_money, round_to_cents


@dataclass(frozen=True)
class Step:
    name: str
    working: str
    result: str
    section: str = ""
    report_id: int | None = None


def stored(steps: Iterable[Step]) -> list[dict[str, Any]]:
    return [vars(step).copy() for step in steps]


def loaded(rows: Iterable[dict[str, Any]]) -> list[Step]:
    return [Step(**row) for row in rows]


def exact_percent(share: Fraction) -> str:
    return f"{format_exact(share * 100, 6)}%"


def exact_money(dollars: Fraction) -> str:
    if (dollars * 100).denominator == 1:
        return format_money(int(dollars * 100))
    return f"{'-' if dollars < 0 else ''}${format_exact(abs(dollars), 6)}"


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def rounded_step(name: str, working: str, dollars: Fraction, section: str = "") -> Step:
    rounding = "" if (dollars * 100).denominator == 1 else f" = {exact_money(dollars)}, to the nearest cent"
    return Step(name, f"{working}{rounding}.", format_money(round_to_cents(dollars)), section)
