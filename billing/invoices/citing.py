"""Where in its tariff an invoice line's rate or term is, and as of which day."""

from datetime import date

from billing.invoices.models import InvoiceLine, LineKind

_TERMS = {
    LineKind.LATE_CHARGE: "terms-late_charge",
    LineKind.INTEREST: "terms-disputes",
    LineKind.OUTAGE_CREDIT: "terms-outages",
    LineKind.FEE: "terms-returned_check",
}


def cited_entry(line: InvoiceLine) -> tuple[str, date]:
    """The key is that of `tariffs.describing`, and is blank for a line that no tariff prices."""
    if line.group:
        return f"usage-{line.element}", line.group.first_day
    if line.kind == LineKind.CALLS and line.basis:
        return f"calls-{line.element}", date.fromisoformat(line.basis["first_day"])
    if line.service:
        if line.service_month is None:
            return "terms-services", line.service.first_day
        return f"charge-{line.element}", max(line.service_month, line.service.first_day)
    day = line.pending.day if line.pending else (line.for_bill or line.invoice).date
    return _TERMS.get(LineKind(line.kind), line.element and f"charge-{line.element}"), day
