"""A bank's file, whatever its format."""

from dataclasses import dataclass, field
from datetime import date

from billing.ledger.models import PaymentMethod

MOST_ROWS = 20_000


@dataclass(frozen=True)
class Transaction:
    line: int
    received: date | None
    cents: int | None
    """Negative for money that left the account."""
    method: PaymentMethod = PaymentMethod.OTHER
    reference: str = ""
    text: str = ""
    invoice: str = ""
    account: str = ""
    problem: str = ""
    """Why it cannot be posted as it stands."""


@dataclass(frozen=True)
class Statement:
    transactions: list[Transaction]
    warnings: list[str] = field(default_factory=list)
