from billing.invoices.models.invoice import ActivityKind, Invoice, InvoiceActivity, InvoiceLine, LineKind, UsageGroup
from billing.invoices.models.runs import BillCycle, BillFailure, InvoiceCounter, InvoicePdf, ScheduledAccount

__all__ = [
    "ActivityKind",
    "BillCycle",
    "BillFailure",
    "Invoice",
    "InvoiceActivity",
    "InvoiceCounter",
    "InvoiceLine",
    "InvoicePdf",
    "LineKind",
    "ScheduledAccount",
    "UsageGroup",
]
