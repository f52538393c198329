from billing.ledger.models.documents import (
    ALREADY_HELD,
    Adjustment,
    AdjustmentCause,
    OpenItem,
    Payment,
    PaymentMethod,
    PaymentReversal,
    Refund,
)
from billing.ledger.models.entries import CUSTOMER_BOOKS, Book, Entry, EntryKind, Hold
from billing.ledger.models.opening import OpeningBalance, OpeningKind, OpeningReversal
from billing.ledger.models.pending import PendingCharge, Priced

__all__ = [
    "ALREADY_HELD",
    "CUSTOMER_BOOKS",
    "Adjustment",
    "AdjustmentCause",
    "Book",
    "Entry",
    "EntryKind",
    "Hold",
    "OpenItem",
    "OpeningBalance",
    "OpeningKind",
    "OpeningReversal",
    "Payment",
    "PaymentMethod",
    "PaymentReversal",
    "PendingCharge",
    "Priced",
    "Refund",
]
