"""What the admin shows beside bills that are not issued yet."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from billing.accounts.models import Account
from billing.invoices.approval import Draft
from billing.ledger.selectors import total
from billing.usage.flags import unexplained_now
from billing.usage.models import HeldCalls

MOST_AT_ONCE = 100
"""Each is a real run that is rolled back, and one request has only so long."""


def usage_warnings(accounts: Sequence[Account], today: date) -> dict[str, Any]:
    """Signs that calls are missing from these accounts' bills."""
    places = {(each.company_id, each.state) for each in accounts}
    return {
        "flags": [
            each for each in unexplained_now(today=today) if (each.office.company_id, each.office.state) in places
        ],
        "held_calls": HeldCalls.objects.aggregate(held=total("calls"))["held"],
    }


def run_context(drafts: Sequence[Draft], today: date) -> dict[str, Any]:
    bills = [each.bill for each in drafts if each.bill]
    return usage_warnings([each.account for each in drafts], today) | {
        "drafts": drafts,
        "bill_count": len(bills),
        "forward_cents": sum(bill.balance_forward_cents for bill in bills),
        "charged_cents": sum(bill.current_charges_cents for bill in bills),
        "due_cents": sum(bill.balance_due_cents for bill in bills),
    }
