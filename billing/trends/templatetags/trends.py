from django import template

from billing.invoices.models import Invoice
from billing.trends.changes import BillChange, bill_change
from billing.trends.tables import Table
from billing.usage.kept import CallsNotKeptError
from tariffs.rules.money import format_money

register = template.Library()


@register.filter
def signed_money(cents: int) -> str:
    return f"{'+' if cents > 0 else ''}{format_money(cents)}"


@register.filter
def unsigned_money(cents: int) -> str:
    return format_money(abs(cents))


@register.filter
def figure(value: int, table: Table) -> str:
    return table.shown(value)


@register.inclusion_tag("trends/summary.html")
def change_summary(invoice: Invoice) -> dict[str, BillChange | None]:
    """A card for an invoice's page. A first bill gets none."""
    try:
        return {"change": bill_change(invoice)}
    except CallsNotKeptError:
        return {"change": None}  # The invoice's page must still open. The page of changes says why.
