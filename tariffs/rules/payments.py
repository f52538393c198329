"""Which bills a payment goes to."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class Paid:
    day: date
    cents: int


@dataclass(frozen=True)
class OpenBalance:
    bill_id: int
    cents: int
    disputed_cents: int = 0


def allocate(cents: int, oldest_first: Sequence[OpenBalance], *, named_bill_ids: Sequence[int] = ()) -> dict[int, int]:
    """Cents by bill: the named bills, then undisputed balances, then disputed ones. What is left is credit."""
    ceilings = [
        *((bill.bill_id, bill.cents) for bill in oldest_first if bill.bill_id in named_bill_ids),
        *((bill.bill_id, bill.cents - bill.disputed_cents) for bill in oldest_first),
        *((bill.bill_id, bill.cents) for bill in oldest_first),
    ]
    applied: Counter[int] = Counter()
    for bill_id, ceiling in ceilings:
        part = min(cents, ceiling - applied[bill_id])
        if part > 0:
            applied[bill_id] += part
            cents -= part
    return dict(applied)
