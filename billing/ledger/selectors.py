from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import BigIntegerField, Case, F, Func, OuterRef, Q, QuerySet, Subquery, Sum, When
from django.db.models.functions import Cast, Coalesce

from billing.accounts.models import Account
from billing.accounts.together import rows_by_account
from billing.common.precompiled import Precompiled, Slot
from billing.ledger.models import CUSTOMER_BOOKS, Book, Entry, EntryKind, Hold, OpenItem, Payment, PendingCharge
from tariffs.rules.payments import OpenBalance, Paid


def signed_cents(books: Collection[Book]) -> Case:
    """An entry's effect on those books together: debits less credits."""
    debited, credited = Q(debit__in=books), Q(credit__in=books)
    return Case(
        When(debited & ~credited, then=F("cents")),
        When(credited & ~debited, then=-F("cents")),
        default=0,
        output_field=BigIntegerField(),
    )


def total(amount: Case | str) -> Cast:
    # PostgreSQL sums big integers as decimals.
    return Cast(Coalesce(Sum(amount), 0), BigIntegerField())


def _subtotal(rows: QuerySet[Entry] | QuerySet[Hold], amount: Case | F) -> Cast:
    summed = rows.order_by().annotate(cents_sum=Func(amount, function="SUM")).values("cents_sum")
    return Cast(Coalesce(Subquery(summed), 0), BigIntegerField())


def open_cents(bill: str = "pk") -> Cast:
    """An annotation: what is still open on the bill in that field."""
    return _subtotal(Entry.objects.filter(bill=OuterRef(bill)), signed_cents([Book.RECEIVABLE]))


def disputed_cents(bill: str = "pk") -> Cast:
    return _subtotal(Hold.objects.filter(bill=OuterRef(bill), released=None), F("cents"))


def owed_cents(account: str = "pk") -> Cast:
    """An annotation: the balance of the account in that field."""
    return _subtotal(Entry.objects.filter(account=OuterRef(account)), signed_cents(CUSTOMER_BOOKS))


_OWED = Precompiled(
    lambda: (
        Entry.objects.filter(account__among=Slot("accounts"))
        .order_by()
        .values_list("account")
        .annotate(owed=total(signed_cents(CUSTOMER_BOOKS)))
    )
)
_UNSETTLED = Precompiled(
    lambda: (
        OpenItem.objects.filter(account=Slot("account"))
        .annotate(open=open_cents(), disputed=disputed_cents())
        .exclude(open=0)
        .order_by("month", "date", "pk")
        .values_list("pk", "open", "disputed")
    )
)


@rows_by_account
def _owed(accounts: Sequence[Account]) -> Iterable[tuple[int, int]]:
    return _OWED.rows(accounts=[each.pk for each in accounts])


def balance(account: Account) -> int:
    """What the carrier owes. Negative when it is in credit."""
    return sum(_owed(account))


def open_balances(account: Account) -> list[OpenBalance]:
    """Each bill that is not settled exactly, oldest first."""
    return [OpenBalance(*row) for row in _UNSETTLED.rows(account=account.pk)]


def open_balance(bill: OpenItem) -> int:
    cents: int = bill.entries.aggregate(open=total(signed_cents([Book.RECEIVABLE])))["open"]
    return cents


def credit_by_payment(account: Account) -> dict[int | None, int]:
    """Unapplied credit, by the payment that it came from; None for credit that came from a bill."""
    rows = account.entries.values_list("payment").annotate(debits=total(signed_cents([Book.CUSTOMER_CREDIT])))
    return {payment: -debits for payment, debits in rows.order_by(F("payment").asc(nulls_first=True)) if debits}


def credit_oldest_first(account: Account) -> list[tuple[int | None, int]]:
    """The same, in the parts in which it arose. What is left of a payment is its newest parts."""
    left = credit_by_payment(account)
    parts: list[tuple[int | None, int]] = []
    arisen = account.entries.filter(credit=Book.CUSTOMER_CREDIT).order_by("-pk").values_list("payment", "cents")
    for payment_id, cents in arisen if left else ():
        if (part := min(cents, left.get(payment_id, 0))) > 0:
            left[payment_id] -= part
            parts.append((payment_id, part))
    return parts[::-1]


@dataclass(frozen=True)
class Application:
    entry: Entry
    cents: int
    """What has not since been undone."""

    @property
    def day(self) -> date:
        return self.entry.day

    @property
    def paid(self) -> Paid:
        return Paid(self.day, self.cents)


def applications_with_undone(entries: QuerySet[Entry]) -> QuerySet[Any]:
    """Those that put money on a bill, in date order, each with the cents of it that are `undone`."""
    undone = _subtotal(Entry.objects.filter(undoes=OuterRef("pk")), F("cents"))
    return entries.filter(kind=EntryKind.APPLICATION).annotate(undone=undone).order_by("day", "pk")


def standing_applications(entries: QuerySet[Entry]) -> list[Application]:
    """The money that those entries put on bills and that is still there, in date order."""
    applied = applications_with_undone(entries)
    return [Application(entry, entry.cents - entry.undone) for entry in applied if entry.cents > entry.undone]


def activity_after(account: Account, entry_id: int) -> list[Entry]:
    """Payments and adjustments: what changed the balance, other than bills and what the first bill brings forward."""
    entries = account.entries.filter(pk__gt=entry_id).exclude(kind=EntryKind.BILL).order_by("day", "pk")
    if not entry_id and not account.open_items.filter(brought_forward=False).exists():
        entries = entries.exclude(kind=EntryKind.OPENING_BALANCE)
    return [entry for entry in entries if entry.owed_change]


def cents_by_bill(payment: Payment) -> dict[OpenItem, int]:
    """Where the payment is now."""
    applied: Counter[OpenItem] = Counter()
    for application in standing_applications(payment.entries.select_related("bill")):
        if bill := application.entry.bill:
            applied[bill] += application.cents
    return dict(applied)


def refundable_cents(account: Account) -> int:
    """Credit that no open bill needs. An overpaid bill's excess joins it on the next bill date."""
    return max(0, min(sum(credit_by_payment(account).values()), -balance(account)))


def waiting(charges: QuerySet[PendingCharge]) -> QuerySet[PendingCharge]:
    return charges.filter(billed_month=None, cancelled=None)


def cents_by(field: str, rows: QuerySet[Any]) -> Counter[Any]:
    return Counter(dict(rows.order_by().values_list(field).annotate(summed=total("cents"))))
