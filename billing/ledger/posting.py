"""The ledger's moves. Callers hold the account's lock."""

from collections.abc import Mapping
from datetime import date

from billing.accounts.models import Account
from billing.ledger import selectors
from billing.ledger.models import Book, Entry, EntryKind, Hold, OpenItem
from billing.ledger.selectors import Application
from tariffs.rules.payments import allocate


def post(
    *,
    account: Account,
    day: date,
    kind: EntryKind,
    debit: Book,
    credit: Book,
    cents: int,
    memo: str,
    bill_id: int | None = None,
    payment_id: int | None = None,
    undoes: Entry | None = None,
) -> Entry | None:
    """A negative amount swaps the books; zero posts nothing."""
    if cents == 0:
        return None
    if cents < 0:
        debit, credit = credit, debit
    return Entry.objects.create(
        account=account,
        day=day,
        kind=kind,
        debit=debit,
        credit=credit,
        cents=abs(cents),
        memo=memo[:300],
        bill_id=bill_id,
        payment_id=payment_id,
        undoes=undoes,
    )


def post_bill(
    *, account: Account, number: str, month: date, day: date, due: date, cents_by_book: Mapping[Book, int]
) -> OpenItem:
    bill = OpenItem.objects.create(
        account=account, number=number, month=month, date=day, due=due, cents=sum(cents_by_book.values())
    )
    for book, cents in cents_by_book.items():
        post(
            account=account,
            day=day,
            kind=EntryKind.BILL,
            debit=Book.RECEIVABLE,
            credit=book,
            cents=cents,
            memo=f"Invoice {number}",
            bill_id=bill.pk,
        )
    return bill


def post_adjustment(*, bill: OpenItem, credit_cents: int, memo: str, day: date) -> None:
    """Reduces a bill. If that leaves it overpaid, the excess becomes credit on the next bill date."""
    post(
        account=bill.account,
        day=day,
        kind=EntryKind.ADJUSTMENT,
        debit=Book.ADJUSTMENTS,
        credit=Book.RECEIVABLE,
        cents=credit_cents,
        memo=memo,
        bill_id=bill.pk,
    )


def apply_credit(
    *, account: Account, cents: int, day: date, payment_id: int | None, named_bill_id: int | None = None
) -> None:
    for bill_id, part in allocate(cents, selectors.open_balances(account), named_bill_id=named_bill_id).items():
        post(
            account=account,
            day=day,
            kind=EntryKind.APPLICATION,
            debit=Book.CUSTOMER_CREDIT,
            credit=Book.RECEIVABLE,
            cents=part,
            memo="Applied to the bill",
            bill_id=bill_id,
            payment_id=payment_id,
        )


def take_back(application: Application, *, cents: int, kind: EntryKind, day: date) -> None:
    """Moves applied money off its bill and back into the account's credit."""
    entry = application.entry
    post(
        account=entry.account,
        day=day,
        kind=kind,
        debit=Book.RECEIVABLE,
        credit=Book.CUSTOMER_CREDIT,
        cents=cents,
        memo="Overpaid, moved to credit" if kind is EntryKind.OVERPAYMENT else "Taken off the bill",
        bill_id=entry.bill_id,
        payment_id=entry.payment_id,
        undoes=entry,
    )


def settle_credit(*, account: Account, day: date) -> None:
    """On a bill date: whatever a bill is overpaid by becomes credit, and all credit goes to open bills."""
    for bill in selectors.open_balances(account):
        if bill.cents < 0:
            _move_excess_to_credit(account, bill.bill_id, -bill.cents, day)
    for payment_id, cents in selectors.credit_by_payment(account).items():
        apply_credit(account=account, cents=cents, day=day, payment_id=payment_id)


def _move_excess_to_credit(account: Account, bill_id: int, excess: int, day: date) -> None:
    for application in reversed(selectors.standing_applications(account.entries.filter(bill=bill_id))):
        part = min(excess, application.cents)
        take_back(application, cents=part, kind=EntryKind.OVERPAYMENT, day=day)
        excess -= part
    post(
        account=account,
        day=day,
        kind=EntryKind.OVERPAYMENT,
        debit=Book.RECEIVABLE,
        credit=Book.CUSTOMER_CREDIT,
        cents=excess,
        memo="Negative bill, moved to credit",
        bill_id=bill_id,
    )


def place_hold(*, bill: OpenItem, cents: int, day: date) -> Hold:
    return Hold.objects.create(bill=bill, cents=cents, placed=day)


def release_hold(*, hold: Hold, day: date) -> None:
    hold.released = day
    hold.save(update_fields=["released"])
