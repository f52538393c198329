from billing.invoices.models.approvals import BillApproval, HeldBill
from billing.invoices.models.invoice import ActivityKind, Invoice, InvoiceActivity, InvoiceLine, UsageGroup
from billing.invoices.models.late import AccrualRun, LateAccrual, LateWaiver
from billing.invoices.models.runs import BillCycle, BillFailure, InvoiceCounter, InvoicePdf, ScheduledAccount
from billing.invoices.models.true_ups import TrueUp, TrueUpLine
from tariffs.vocabulary import LineKind

__all__ = [
    "AccrualRun",
    "ActivityKind",
    "BillApproval",
    "BillCycle",
    "BillFailure",
    "HeldBill",
    "Invoice",
    "InvoiceActivity",
    "InvoiceCounter",
    "InvoiceLine",
    "InvoicePdf",
    "LateAccrual",
    "LateWaiver",
    "LineKind",
    "ScheduledAccount",
    "TrueUp",
    "TrueUpLine",
    "UsageGroup",
]
