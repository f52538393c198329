from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta
from typing import TYPE_CHECKING, TypedDict

from django.db.models import F, Q, QuerySet

from billing.accounts.models import Account
from billing.accounts.together import rows_by_account
from billing.common.precompiled import Precompiled, Slot
from billing.invoices.models import Invoice, InvoiceLine
from billing.ledger.models import Adjustment, Book, Entry, Hold
from billing.ledger.selectors import applications_with_undone, cents_by, disputed_cents, open_cents
from tariffs.vocabulary import Term

if TYPE_CHECKING:
    from django_stubs_ext import WithAnnotations

    class _Balances(TypedDict):
        open_cents: int
        disputed_cents: int

    InvoiceWithBalances = WithAnnotations[Invoice, _Balances]


class Standing(Term):
    OPEN = "open"
    OVERDUE = "overdue"
    DISPUTED = "disputed"
    PAID = "paid"
    NO_CHARGES = "no_charges"


def with_balances(invoices: QuerySet[Invoice]) -> "QuerySet[InvoiceWithBalances]":
    """Adds what is open on each invoice's own charges today, and what is in dispute."""
    return invoices.select_related("account").annotate(
        open_cents=open_cents("open_item"), disputed_cents=disputed_cents("open_item")
    )


def overdue(invoices: QuerySet[Invoice], today: date | Slot) -> "QuerySet[InvoiceWithBalances]":
    """Past due with something unpaid that is not in dispute."""
    return with_balances(invoices).filter(due__lt=today, open_cents__gt=F("disputed_cents"))


def standing(invoice: "InvoiceWithBalances", today: date) -> Standing:
    return standing_of(
        invoice.current_charges_cents, invoice.open_cents, invoice.disputed_cents, past_due=invoice.due < today
    )


def standing_of(charged: int, still_open: int, disputed: int, *, past_due: bool) -> Standing:
    if still_open > disputed and past_due:
        return Standing.OVERDUE
    if disputed:
        return Standing.DISPUTED
    if still_open > 0:
        return Standing.OPEN
    return Standing.PAID if charged > 0 else Standing.NO_CHARGES


_ENTRIES = Precompiled(
    lambda: Entry.objects.filter(bill__among=Slot("bills")).order_by().values_list("bill", "debit", "credit", "cents")
)
_HOLDS = Precompiled(lambda: Hold.objects.filter(bill__among=Slot("bills"), released=None).values_list("bill", "cents"))
_APPLICATIONS = Precompiled(
    lambda: applications_with_undone(
        Entry.objects.filter(payment__among=Slot("payments"), bill__isnull=False)
    ).values_list("payment", "bill__invoice", "bill__number", "cents", "undone")
)


def open_and_disputed(bill_ids: Sequence[int]) -> tuple[Counter[int | None], Counter[int]]:
    """What `with_balances` adds, by open item. For a page, this is quicker than its subqueries."""
    still_open: Counter[int | None] = Counter()
    disputed: Counter[int] = Counter()
    for bill_id, debit, credit, cents in _ENTRIES.rows(bills=list(bill_ids)):
        still_open[bill_id] += cents * ((debit == Book.RECEIVABLE) - (credit == Book.RECEIVABLE))
    for bill_id, cents in _HOLDS.rows(bills=list(bill_ids)):
        disputed[bill_id] += cents
    return still_open, disputed


def where_payments_went(payment_ids: Sequence[int]) -> dict[int, Counter[tuple[int | None, str]]]:
    """For each payment, its cents by invoice id and number. An invoice of the old system has no id."""
    applied: dict[int, Counter[tuple[int | None, str]]] = {pk: Counter() for pk in payment_ids}
    for payment_id, invoice_id, number, cents, undone in _APPLICATIONS.rows(payments=list(applied)):
        if cents > undone:
            applied[payment_id][invoice_id, number] += cents - undone
    return applied


def standing_is(invoices: QuerySet[Invoice], wanted: Standing, past_due: Q) -> QuerySet[Invoice]:
    """`standing` as a filter. `past_due` finds the invoices whose due date has passed."""
    late = past_due & Q(still_open__gt=F("in_dispute"))
    settled = Q(in_dispute=0, still_open__lte=0)
    conditions = {
        Standing.OVERDUE: late,
        Standing.DISPUTED: ~late & Q(in_dispute__gt=0),
        Standing.OPEN: ~past_due & Q(in_dispute=0, still_open__gt=0),
        Standing.PAID: settled & Q(current_charges_cents__gt=0),
        Standing.NO_CHARGES: settled & Q(current_charges_cents__lte=0),
    }
    balances = invoices.alias(still_open=open_cents("open_item"), in_dispute=disputed_cents("open_item"))
    return balances.filter(conditions[wanted])


def reducible_cents(invoice: Invoice) -> int:
    """What the invoice charges that is neither in open dispute nor already taken off it."""
    return reducible_by_invoice([invoice])[invoice.pk]


def reducible_by_invoice(invoices: Collection[Invoice]) -> dict[int, int]:
    """`reducible_cents` by each one's id, in three queries."""
    bills = [invoice.open_item_id for invoice in invoices]
    charged = cents_by("invoice", InvoiceLine.objects.filter(invoice__in=invoices, cents__gt=0))
    held = cents_by("bill", Hold.objects.filter(bill__in=bills, released=None))
    taken_off = cents_by("bill", Adjustment.objects.filter(bill__in=bills))
    return {each.pk: charged[each.pk] - held[each.open_item_id] - taken_off[each.open_item_id] for each in invoices}


@rows_by_account
def _denials(accounts: Sequence[Account]) -> Iterable[tuple[int, tuple[int, date, date | None, int]]]:
    holds = Hold.objects.filter(bill__account__among=accounts, denied_cents__gt=0).select_related("bill")
    return ((each.bill.account_id, (each.bill_id, each.bill.date, each.released, each.denied_cents)) for each in holds)


def deferred_amounts(account: Account) -> dict[int, list[tuple[date, int]]]:
    """By open item: what disputes denied, with the day on which the tariff then makes it due."""
    deferred = defaultdict(list)
    for bill_id, bill_date, denied, cents in _denials(account):
        days = account.tariff.disputes.on(bill_date).denied_due_days
        if denied and days is not None:
            deferred[bill_id].append((denied + timedelta(days), cents))
    return deferred
