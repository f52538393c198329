"""Template filters for money, shares and dates. The settings make them available in every template."""

from datetime import date
from fractions import Fraction

from django import template

from tariffs.rules.calendar import format_day
from tariffs.rules.money import format_exact, format_money
from tariffs.vocabulary import format_number

register = template.Library()


@register.filter
def money(cents: int | None) -> str:
    return "–" if cents is None else format_money(cents)


@register.filter
def percent(share: Fraction | None) -> str:
    return "–" if share is None else f"{format_exact(share * 100, 2)}%"


@register.filter
def long_date(day: date | None) -> str:
    return format_day(day) if day else ""


@register.filter
def short_date(day: date | None) -> str:
    return f"{day:%b} {day.day}, {day.year}" if day else "–"


@register.filter
def telephone(digits: str) -> str:
    return format_number(digits)
