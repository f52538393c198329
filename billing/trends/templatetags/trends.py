from django import template

from tariffs.rules.money import format_money

register = template.Library()


@register.filter
def signed_money(cents: int) -> str:
    return f"{'+' if cents > 0 else ''}{format_money(cents)}"


@register.filter
def unsigned_money(cents: int) -> str:
    return format_money(abs(cents))
