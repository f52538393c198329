"""An entry is one amount in two books, so it cannot be lopsided. What can go wrong is an entry that is missing,
doubled or altered: these checks hold each book against the payments, credits and deposits that it records.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import permutations

from billing.accounts.models import Account
from billing.deposits.models import MoveKind
from billing.integrity.comparing import differ
from billing.ledger import selectors
from billing.ledger.models import ALREADY_HELD, Adjustment, Book, Entry, EntryKind, OpeningKind
from billing.ledger.opening import DEBIT_AND_CREDIT
from billing.orders.models import AdvanceKind, AdvanceMove
from tariffs.rules.money import format_money

_DEBIT_AND_CREDIT: dict[str, set[tuple[str, str]]] = {
    EntryKind.PAYMENT: {
        (Book.CASH, Book.CUSTOMER_CREDIT),
        (Book.DEPOSITS_HELD, Book.CUSTOMER_CREDIT),
        (Book.ORDER_ADVANCES, Book.CUSTOMER_CREDIT),
    },
    EntryKind.PAYMENT_REVERSAL: {(Book.CUSTOMER_CREDIT, Book.CASH), (Book.ADJUSTMENTS, Book.CASH)},
    EntryKind.APPLICATION: {(Book.CUSTOMER_CREDIT, Book.RECEIVABLE)},
    EntryKind.APPLICATION_REVERSAL: {(Book.RECEIVABLE, Book.CUSTOMER_CREDIT)},
    EntryKind.OVERPAYMENT: {(Book.RECEIVABLE, Book.CUSTOMER_CREDIT)},
    EntryKind.ADJUSTMENT: {(Book.ADJUSTMENTS, Book.RECEIVABLE)},
    EntryKind.REFUND: {(Book.CUSTOMER_CREDIT, Book.CASH)},
    EntryKind.ORDER_ADVANCE: {
        (Book.CASH, Book.ORDER_ADVANCES),
        (Book.ORDER_ADVANCES, Book.CASH),
        (Book.ORDER_ADVANCES, Book.FORFEITS),
    },
    EntryKind.TRUE_UP: set(
        permutations(
            (Book.ADJUSTMENTS, Book.INTERSTATE_REVENUE, Book.INTRASTATE_REVENUE, Book.VOIP_REVENUE, Book.TAXES_PAYABLE),
            2,
        )
    ),
    EntryKind.OPENING_BALANCE: {pair for books in DEBIT_AND_CREDIT.values() for pair in permutations(books, 2)},
    EntryKind.DEPOSIT: {
        (Book.CASH, Book.DEPOSITS_HELD),
        (Book.DEPOSITS_HELD, Book.CASH),
        (Book.INTEREST_PAID, Book.DEPOSITS_HELD),
    },
}


def ledger_faults(account: Account, entries: list[Entry]) -> Iterator[str]:
    debits: Counter[str] = Counter()
    for entry in entries:
        debits[entry.debit] += entry.cents
        debits[entry.credit] -= entry.cents
    if off := sum(debits[book] for book in Book):
        yield f"The ledger does not balance: debits and credits differ by {format_money(abs(off))}."
    yield from _entry_faults(account, entries)
    yield from _opening_faults(account, entries)
    yield from _document_faults(account, entries, debits)


def _opening_faults(account: Account, entries: list[Entry]) -> Iterator[str]:
    unexplained = {entry.pk: entry for entry in entries if entry.kind == EntryKind.OPENING_BALANCE}
    old_bills = {bill.pk: bill for bill in account.open_items.filter(brought_forward=True)}
    for opening in account.opening_balances.select_related("entry", "reversal"):
        books, bill_id = DEBIT_AND_CREDIT[opening.kind], opening.entry.bill_id
        expected = {opening.entry_id: books} | ({} if opening.stands else {opening.reversal.entry_id: books[::-1]})
        for entry_id, (debit, credit) in expected.items():
            entry = unexplained.pop(entry_id, None)
            found = entry and (entry.debit, entry.credit, entry.cents, entry.bill_id)
            if found != (debit, credit, opening.cents, bill_id):
                yield f"Entry {entry_id} does not agree with its opening balance: {opening}."
        if bill_id and (bill := old_bills.pop(bill_id, None)):
            yield from differ(f"Old invoice {opening.number} is", opening.cents, "its open item is", bill.cents)
    for entry_id in unexplained:
        yield f"Entry {entry_id} belongs to no opening balance."
    for bill in old_bills.values():
        yield f"The ledger has old invoice {bill}, but there is no such opening balance."


def _entry_faults(account: Account, entries: list[Entry]) -> Iterator[str]:
    bills, undone = set(account.open_items.values_list("pk", flat=True)), Counter[int | None]()
    for entry in entries:
        undone[entry.undoes_id] += entry.cents
    for entry in entries:
        if entry.cents <= 0 or entry.debit == entry.credit or not {entry.debit, entry.credit} <= set(Book):
            yield f"Entry {entry.pk} does not move a positive amount between two books."
        if entry.kind != EntryKind.BILL and (entry.debit, entry.credit) not in _DEBIT_AND_CREDIT.get(entry.kind, ()):
            yield f"Entry {entry.pk} is in the wrong books for its kind, {entry.kind}."
        if Book.RECEIVABLE in (entry.debit, entry.credit) and entry.bill_id not in bills:
            yield f"Entry {entry.pk} names no bill of this account."
        if undone[entry.pk] > entry.cents:
            yield f"Entry {entry.pk} has been undone by more than its amount."


def _document_faults(account: Account, entries: list[Entry], debits: Counter[str]) -> Iterator[str]:
    payments = list(account.payments.select_related("reversal"))
    posted: Counter[tuple[str, int | None]] = Counter()
    for entry in entries:
        posted[entry.kind, entry.bill_id if entry.kind == EntryKind.ADJUSTMENT else entry.payment_id] += entry.cents
    credit = selectors.credit_by_payment(account)
    for payment in payments:
        name = f"Payment {payment.pk}"
        yield from differ(f"{name} is", payment.cents, "it is posted at", posted[EntryKind.PAYMENT, payment.pk])
        reversed_cents = posted[EntryKind.PAYMENT_REVERSAL, payment.pk]
        yield from differ(
            f"{name} is reversed by", reversed_cents, "should be by", 0 if payment.stands else payment.cents
        )
    for payment_id, cents in credit.items():
        if cents < 0:
            source = f"payment {payment_id}" if payment_id else "its credit"
            yield f"{format_money(-cents)} more of {source} is applied than there is."
    for each in selectors.open_balances(account):
        # Only a reduction can leave a bill overpaid.
        if each.cents < 0 and not posted[EntryKind.ADJUSTMENT, each.bill_id]:
            yield f"Invoice {account.open_items.get(pk=each.bill_id)} is overpaid by {format_money(-each.cents)}."
    credited = selectors.cents_by("bill", Adjustment.objects.filter(bill__account=account))
    for bill in account.open_items.all():
        yield from differ(
            f"Invoice {bill} has credits of", credited[bill.pk], "the ledger has", posted[EntryKind.ADJUSTMENT, bill.pk]
        )

    standing = [payment for payment in payments if payment.stands]
    refunded, deposits = (
        sum(account.refunds.values_list("cents", flat=True)),
        selectors.cents_by("kind", account.deposit_moves.all()),
    )
    cash = sum(each.cents for each in standing if each.method not in ALREADY_HELD) - refunded
    cash += deposits[MoveKind.RECEIVED] + deposits[MoveKind.REFUNDED] + deposits[MoveKind.REVERSED]
    opened_with = selectors.cents_by("kind", account.opening_balances.filter(reversal=None))
    cash -= opened_with[OpeningKind.DEPOSIT]  # That money came in under the old system.
    advances = selectors.cents_by("kind", AdvanceMove.objects.filter(order__account=account))
    cash += advances[AdvanceKind.RECEIVED] + advances[AdvanceKind.REVERSED]
    yield from differ(
        "The book of order advances holds", -debits[Book.ORDER_ADVANCES], "the orders hold", advances.total()
    )
    yield from differ("The cash book holds", debits[Book.CASH], "payments, refunds and deposits come to", cash)
    yield from differ("The deposit book holds", -debits[Book.DEPOSITS_HELD], "the deposits come to", deposits.total())

    billed = sum(account.invoices.values_list("current_charges_cents", flat=True))
    billed_again = sum(payment.reversal.refunded_cents for payment in payments if not payment.stands)
    balance = billed - credited.total() - sum(each.cents for each in standing) + refunded - billed_again
    balance += opened_with[OpeningKind.INVOICE] - opened_with[OpeningKind.CREDIT]
    open_items = sum(bill.cents for bill in selectors.open_balances(account)) - sum(credit.values())
    yield from differ(
        "Bills, payments and credits give a balance of", balance, "the open items, less credit, are", open_items
    )
