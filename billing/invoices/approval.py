"""Staff approve a bill before it is issued, because an issued one never changes and its number is never skipped."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Model

from billing.accounts.models import Account
from billing.accounts.services import lock_account
from billing.common.refusals import RefusedError, entered_text
from billing.invoices import schedule, services
from billing.invoices.models import BillApproval, BillFailure, HeldBill, Invoice
from billing.ledger.selectors import cents_by
from tariffs.errors import TariffError
from tariffs.rules.calendar import Moment, format_day, month_of
from tariffs.vocabulary import LineKind

_GIVEN_ON_ISSUE = {"id", "invoice_id", "group_id", "open_item_id", "sequence", "last_entry_id"}
_WORKING = {"rating_basis", "call_rating"}
"""Whatever these change shows in the lines."""


class BillChangedError(RefusedError):
    pass


@dataclass
class Draft:
    """An account's next cycle, as it would come out on `day`."""

    account: Account
    month: date
    day: date
    last: Invoice | None
    bill: Invoice | None = None
    held: HeldBill | None = None
    failure: str = ""
    fingerprint: str = ""
    cents_by_kind: dict[str, int] = field(default_factory=dict)

    @property
    def change_cents(self) -> int | None:
        if self.last is None or self.failure:
            return None
        return (self.bill.current_charges_cents if self.bill else 0) - self.last.current_charges_cents

    @property
    def cautions(self) -> list[str]:
        if self.failure:
            return []
        if self.bill is None:
            return ["There is nothing to bill, so the month would pass without a bill."]
        no_calls = not self.account.closed and not (self.bill.group_count or self.bill.call_rating)
        had_calls = self.last is None or self.last.group_count or self.last.call_rating
        found = {
            "It uses illustrative rates that are not from a filed tariff.": self.bill.illustrative,
            "It has no calls.": no_calls and had_calls,
            "It has no address to remit to.": not self.bill.remit_to,
        }
        return [words for words, holds in found.items() if holds]

    def against_last(self) -> list[tuple[str, int, int, int]]:
        """For each kind of charge: the last bill's cents, this one's, and the change."""
        before = cents_by("kind", self.last.lines.all()) if self.last else {}
        both = [
            (kind.label, before.get(kind, 0), self.cents_by_kind.get(kind, 0))
            for kind in LineKind
            if kind in before or kind in self.cents_by_kind
        ]
        return [(label, then, now, now - then) for label, then, now in both]


@contextmanager
def drafting(*, account: Account, now: Moment) -> Iterator[Draft]:
    """The next cycle, on its own day if that is still to come. The bill's lines can be read until the block ends."""
    with transaction.atomic():
        account = lock_account(account)
        scheduled = schedule.next_bill_day(account)
        day = max(scheduled, schedule.local_day(account, now))
        draft = Draft(account, month_of(scheduled), day, account.invoices.order_by("month").last())
        draft.held = HeldBill.objects.filter(account=account).first()
        try:
            with transaction.atomic():
                draft.bill = services.run_cycle(account=account, month=draft.month, today=day)
        except Exception as error:
            draft.failure = services.failure_in_words(account, error)
        else:
            draft.fingerprint = fingerprint_of(account, draft.month, draft.bill)
            draft.cents_by_kind = cents_by("kind", draft.bill.lines.all()) if draft.bill else {}
        yield draft
        transaction.set_rollback(True)


def draft_of(account: Account, now: Moment) -> Draft:
    """For its totals alone."""
    with drafting(account=account, now=now) as draft:
        return draft


def fingerprint_of(account: Account, month: date, bill: Invoice | None) -> str:
    """Of everything on the bill but its number, which it gets when it is issued."""
    content: list[Any] = [account.pk, month]
    if bill:
        content.append(_values(bill) | {"number": ""})
        content += [[_values(row) for row in rows.all()] for rows in (bill.groups, bill.lines, bill.activity)]
        content += sorted(each.pk for each in bill.brought_forward)
    return hashlib.sha256(json.dumps(content, default=str, sort_keys=True).encode()).hexdigest()


def _values(record: Model) -> dict[str, Any]:
    names = {each.attname for each in record._meta.fields} - _GIVEN_ON_ISSUE - _WORKING
    return {name: getattr(record, name) for name in names}


def approve_bill(*, account: Account, month: date, seen: str, now: Moment, by: str) -> BillApproval:
    """Issues that month's bill, dated today, if it is still the one whose fingerprint was `seen`."""
    by = entered_text(by, field="by", asking="Say who approves it.")
    with transaction.atomic():
        account = lock_account(account)
        today = schedule.local_day(account, now)
        _refuse_unless_next(account, month, today)
        try:
            invoice = services.run_cycle(account=account, month=month, today=today)
        except TariffError as error:
            raise RefusedError(f"{account} cannot be billed: {error}") from error
        if fingerprint_of(account, month, invoice) != seen:
            raise BillChangedError(f"The bill for {account} has changed since you saw it. Look at it again.")
        BillFailure.objects.filter(account=account).delete()
        approval = BillApproval.objects.create(
            account=account, month=month, invoice=invoice, day=today, approved_by=by, fingerprint=seen
        )
    if account.company.approves_bills:
        services.bill_account(account=account, now=now)  # Holds the next month, where that is due as well.
    return approval


def _refuse_unless_next(account: Account, month: date, today: date) -> None:
    scheduled = schedule.next_bill_day(account)
    if month < month_of(scheduled):
        earlier = account.bill_approvals.filter(month=month).first()
        outcome = f"approved by {earlier.approved_by}" if earlier else "run"
        raise RefusedError(f"{month:%B %Y} for {account} was already {outcome}.")
    if month > month_of(scheduled) or scheduled > today:
        raise RefusedError(f"The next bill for {account} is that of {format_day(scheduled)}.")
