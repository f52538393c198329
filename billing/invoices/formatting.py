"""Template filters for an invoice's parts. The settings make them available in every template."""

from django import template

from billing.charges.pricing import portion_of
from billing.common.formatting import percent
from billing.common.steps import counted
from billing.invoices.models import InvoiceLine, UsageGroup
from tariffs.vocabulary import LineKind, Unit, format_number

register = template.Library()


@register.filter
def period(group: UsageGroup) -> str:
    return f"{group.first_day:%b} {group.first_day.day}–{group.last_day.day}, {group.last_day.year}"


@register.filter
def quantity(line: InvoiceLine, total: int | None = None) -> str:
    """Everything that multiplies the rate. `total` stands in for the line's own count."""
    count = line.quantity if total is None else total
    if count is None:
        return ""
    queries = "query" if count == 1 else "queries"
    units: dict[str, str] = {Unit.QUERY: queries, Unit.MINUTE: "min", Unit.MINUTE_MILE: "min"}
    if line.kind == LineKind.CALLS:
        return counted(count, "call")
    parts = [f"{count:,} {units.get(line.unit, '')}".strip()]
    if line.miles is not None:
        parts.append(f"{line.miles:,} mi")
    if line.billing_percent not in ("", "100"):
        parts.append(f"{line.billing_percent}%")
    if line.tandems not in (None, 1):
        parts.append(f"{line.tandems} tandems")
    if line.share:
        parts.append(percent(portion_of(line).fraction))
    return " × ".join(parts)


@register.filter
def less_its_number(line: InvoiceLine) -> str:
    """For a part of a retail bill whose title is that telephone number."""
    return line.description.replace(f" ({format_number(line.telephone_number)})", "")
