"""The ledger's moves. Callers hold the account's lock."""

from collections.abc import Mapping, Sequence
from datetime import date

from billing.accounts.models import Account
from billing.ledger import selectors
from billing.ledger.models import Adjustment, AdjustmentCause, Book, Entry, EntryKind, Hold, OpenItem, PendingCharge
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
    counts_from: date | None = None,
) -> Entry | None:
    """A negative amount swaps the books; zero posts nothing."""
    if cents == 0:
        return None
    if cents < 0:
        debit, credit = credit, debit
    return Entry.objects.create(
        account=account,
        day=counts_from or day,
        posted=day,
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


def post_adjustment(
    *, bill: OpenItem, cents: int, cause: AdjustmentCause, reason: str, day: date, by: str
) -> Adjustment:
    """Reduces a bill. If that leaves it overpaid, the excess becomes credit on the next bill date."""
    post(
        account=bill.account,
        day=day,
        kind=EntryKind.ADJUSTMENT,
        debit=Book.ADJUSTMENTS,
        credit=Book.RECEIVABLE,
        cents=cents,
        memo=reason,
        bill_id=bill.pk,
    )
    return Adjustment.objects.create(bill=bill, cents=cents, day=day, cause=cause, reason=reason[:300], entered_by=by)


def leave_for_next_bill(charge: PendingCharge, *, account: Account, day: date, by: str) -> PendingCharge:
    charge.account, charge.day, charge.entered_by = account, day, by
    charge.description = charge.description[:300]
    charge.save()
    return charge


def apply_credit(
    *,
    account: Account,
    cents: int,
    day: date,
    payment_id: int | None,
    named_bill_ids: Sequence[int] = (),
    counts_from: date | None = None,
) -> None:
    for bill_id, part in allocate(cents, selectors.open_balances(account), named_bill_ids=named_bill_ids).items():
        apply_to_bill(
            account=account, bill_id=bill_id, cents=part, day=day, payment_id=payment_id, counts_from=counts_from
        )


def apply_to_bill(
    *, account: Account, bill_id: int, cents: int, day: date, payment_id: int | None, counts_from: date | None
) -> None:
    post(
        account=account,
        day=day,
        counts_from=counts_from,
        kind=EntryKind.APPLICATION,
        debit=Book.CUSTOMER_CREDIT,
        credit=Book.RECEIVABLE,
        cents=cents,
        memo="Applied to the bill",
        bill_id=bill_id,
        payment_id=payment_id,
    )


def take_back(application: Application, *, cents: int, kind: EntryKind, day: date, memo: str) -> None:
    """Moves applied money off its bill and back into the account's credit."""
    entry = application.entry
    post(
        account=entry.account,
        day=day,
        kind=kind,
        debit=Book.RECEIVABLE,
        credit=Book.CUSTOMER_CREDIT,
        cents=cents,
        memo=memo,
        bill_id=entry.bill_id,
        payment_id=entry.payment_id,
        undoes=entry,
    )


def settle_credit(*, account: Account, day: date, new_bill: OpenItem | None) -> None:
    """On a bill date: whatever a bill is overpaid by becomes credit, and all credit goes to open bills."""
    for bill in selectors.open_balances(account):
        if bill.cents < 0:
            _move_excess_to_credit(account, bill.bill_id, -bill.cents, day)
    advances = set(account.payments.filter(advance=True).values_list("pk", flat=True))
    for payment_id, cents in sorted(selectors.credit_oldest_first(account), key=lambda part: part[0] not in advances):
        named = [new_bill.pk] if new_bill and payment_id in advances else []
        apply_credit(account=account, cents=cents, day=day, payment_id=payment_id, named_bill_ids=named)


def _move_excess_to_credit(account: Account, bill_id: int, excess: int, day: date) -> None:
    for application in reversed(selectors.standing_applications(account.entries.filter(bill=bill_id))):
        part = min(excess, application.cents)
        take_back(application, cents=part, kind=EntryKind.OVERPAYMENT, day=day, memo="Overpaid, moved to credit")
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


def release_hold(*, hold: Hold, day: date, denied_cents: int = 0) -> None:
    hold.released, hold.denied_cents = day, denied_cents
    hold.save(update_fields=["released", "denied_cents"])
