"""Posts opening balances against a book of their own, so that they are neither revenue nor cash.

Callers hold the account's lock.
"""

from datetime import date
from typing import cast

from django.db.models import QuerySet

from billing.accounts.models import Account
from billing.common.refusals import RefusedError
from billing.ledger import posting, selectors
from billing.ledger.models import Book, Entry, EntryKind, OpeningBalance, OpeningKind, OpeningReversal, OpenItem
from tariffs.rules.calendar import month_of
from tariffs.rules.money import format_money

DEBIT_AND_CREDIT: dict[str, tuple[Book, Book]] = {
    OpeningKind.INVOICE: (Book.RECEIVABLE, Book.OPENING_BALANCES),
    OpeningKind.CREDIT: (Book.OPENING_BALANCES, Book.CUSTOMER_CREDIT),
    OpeningKind.DEPOSIT: (Book.OPENING_BALANCES, Book.DEPOSITS_HELD),
}
_TAKEN_OFF = "Taken off the bill: an opening balance was reversed"


def standing_openings() -> QuerySet[OpeningBalance]:
    return OpeningBalance.objects.filter(reversal=None)


def old_invoices(account: Account | None = None) -> QuerySet[OpenItem]:
    """Those of the old system that a payment may name."""
    bills = OpenItem.objects.filter(pk__in=standing_openings().filter(kind=OpeningKind.INVOICE).values("entry__bill"))
    return bills.filter(account=account) if account else bills


def post_opening(opening: OpeningBalance, *, today: date) -> OpeningBalance:
    bill_id = None
    if opening.kind == OpeningKind.INVOICE:
        bill_id = OpenItem.objects.create(
            account=opening.account,
            number=opening.number,
            month=month_of(opening.date),
            date=opening.date,
            due=opening.due or opening.date,
            cents=opening.cents,
            brought_forward=True,
        ).pk
    memo = f"Brought forward: {opening.description}"
    opening.entry = _post(opening, opening.cents, memo, bill_id, today, counts_from=opening.date)
    opening.save()
    return opening


def post_reversal(opening: OpeningBalance, *, reason: str, today: date, by: str) -> OpeningReversal:
    """Money that was applied to it moves on to other bills. Bills that it paid become open again."""
    account, bill_id = opening.account, opening.entry.bill_id
    freed = selectors.standing_applications(account.entries.filter(bill=bill_id)) if bill_id else []
    for application in freed:
        _take_back(application, application.cents, today)
    if opening.kind == OpeningKind.CREDIT:
        _recall_credit(account, opening.cents, today)
    memo = f"Opening balance reversed: {opening.description}. {reason}"
    entry = _post(opening, -opening.cents, memo, bill_id, today, counts_from=today)
    for each in freed:
        posting.apply_credit(
            account=account, cents=each.cents, day=today, payment_id=each.entry.payment_id, counts_from=each.day
        )
    return OpeningReversal.objects.create(opening=opening, entry=entry, reason=reason, entered_by=by)


def apply_early_payments(account: Account, today: date) -> None:
    """A payment that was entered before the old invoices were goes to them as of its own date."""
    credit = selectors.credit_by_payment(account)
    for payment in account.payments.filter(advance=False).order_by("received", "pk"):
        if cents := credit.get(payment.pk):
            posting.apply_credit(
                account=account, cents=cents, day=today, payment_id=payment.pk, counts_from=payment.received
            )


def _post(
    opening: OpeningBalance, cents: int, memo: str, bill_id: int | None, today: date, *, counts_from: date
) -> Entry:
    debit, credit = DEBIT_AND_CREDIT[opening.kind]
    entry = posting.post(
        account=opening.account,
        day=today,
        counts_from=counts_from,
        kind=EntryKind.OPENING_BALANCE,
        debit=debit,
        credit=credit,
        cents=cents,
        memo=memo,
        bill_id=bill_id,
    )
    return cast(Entry, entry)  # An opening balance is never zero.


def _take_back(application: selectors.Application, cents: int, today: date) -> None:
    posting.take_back(application, cents=cents, kind=EntryKind.APPLICATION_REVERSAL, day=today, memo=_TAKEN_OFF)


def _recall_credit(account: Account, cents: int, today: date) -> None:
    """Takes credit that came from no payment off its bills, newest first, until that much is free."""
    short = cents - selectors.credit_by_payment(account).get(None, 0)
    applied = selectors.standing_applications(account.entries.filter(payment=None))
    if (refunded := short - sum(each.cents for each in applied)) > 0:
        raise RefusedError(
            f"{format_money(refunded)} of this credit has been refunded. Bill it by adjusting the next bill."
        )
    for application in reversed(applied):
        if (part := min(short, application.cents)) > 0:
            _take_back(application, part, today)
            short -= part
