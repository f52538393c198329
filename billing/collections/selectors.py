from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from django.db.models import DateField, Q, QuerySet

from billing.accounts.models import Account
from billing.accounts.together import rows_by_account
from billing.collections.models import CollectionCase, Stage
from billing.common.precompiled import Precompiled, Slot
from billing.invoices.models import Invoice, InvoiceLine
from billing.invoices.schedule import first_bill_from
from billing.invoices.selectors import deferred_amounts, with_balances
from billing.invoices.selectors import overdue as overdue_invoices
from billing.ledger import selectors as ledger
from billing.ledger.models import OpenItem
from billing.ledger.selectors import balance
from tariffs.rules.late_charges import by_due_date
from tariffs.vocabulary import LineKind


@dataclass(frozen=True)
class Unpaid:
    invoice: Invoice
    cents: int
    open_cents: int


@dataclass(frozen=True)
class PaymentDue:
    invoice: Invoice
    day: date
    """Later than the invoice's own, for what a dispute denied."""
    cents: int


_OPEN_BILLS = Precompiled(
    lambda: (
        with_balances(Invoice.objects.filter(account__among=Slot("accounts")))
        .filter(open_cents__gt=0)
        .order_by("month")
        .select_related(None)
        .select_related("accrual")
        .defer("rating_basis", "call_rating")
    )
)


@rows_by_account
def _open_bills(accounts: Sequence[Account]) -> Iterator[tuple[int, tuple[Invoice, int, int]]]:
    """Oldest first, each with the cents that are open and those in dispute."""
    by_id = {account.pk: account for account in accounts}
    for invoice in _OPEN_BILLS.rows(accounts=list(by_id)):
        invoice.account = by_id[invoice.account_id]
        yield invoice.account_id, (invoice, invoice.open_cents, invoice.disputed_cents)


@rows_by_account
def _open_old_invoices(accounts: Sequence[Account]) -> Iterable[tuple[int, tuple[OpenItem, int]]]:
    """Those brought forward from the old system, oldest first, each with the cents that are open."""
    bills = OpenItem.objects.filter(account__among=accounts, brought_forward=True).annotate(left=ledger.open_cents())
    return ((bill.account_id, (bill, bill.left)) for bill in bills.filter(left__gt=0))


def unpaid_bills(account: Account, *, count_disputed: bool = False, less_credit: bool = True) -> list[Unpaid]:
    """Oldest first. With `less_credit`, credit that is waiting on the account counts as paid."""
    bills = _open_bills(account)
    # The balance also has the old system's invoices, which are not pursued, and which credit goes to first.
    credit = max(0, sum(open_cents for _, open_cents, _ in bills) - balance(account)) if less_credit else 0
    unpaid = []
    for invoice, open_cents, disputed_cents in bills:
        cents = max(0, open_cents - (0 if count_disputed else disputed_cents))
        if cents > credit:
            unpaid.append(Unpaid(invoice, cents - credit, open_cents))
        credit = max(0, credit - cents)
    return unpaid


def _by_due_day(bill: Unpaid, deferred: Mapping[int, list[tuple[date, int]]]) -> list[PaymentDue]:
    invoice, days = bill.invoice, Counter[date]()
    for day, cents in by_due_date(bill.cents, due=invoice.due, deferred=deferred.get(invoice.open_item_id, ())):
        days[day] += cents
    return [PaymentDue(invoice, day, cents) for day, cents in days.items() if cents]


def overdue_bills(account: Account, today: date, *, count_disputed: bool = False) -> list[Unpaid]:
    deferred = deferred_amounts(account)
    overdue = (
        replace(each, cents=sum(part.cents for part in _by_due_day(each, deferred) if part.day < today))
        for each in unpaid_bills(account, count_disputed=count_disputed)
    )
    return [each for each in overdue if each.cents > 0]


def payments_due(account: Account, today: date) -> list[PaymentDue]:
    """Credit is applied on the next bill date, which is too late for a bill that falls due before then."""
    next_bill, deferred = first_bill_from(account, today, today=today), deferred_amounts(account)
    whole = [each for each in unpaid_bills(account, less_credit=False) if today <= each.invoice.due < next_bill]
    bills = {each.invoice.pk: each for each in (*unpaid_bills(account), *whole)}
    return [part for bill in bills.values() for part in _by_due_day(bill, deferred)]


def old_invoices_due(account: Account, today: date) -> list[tuple[OpenItem, int]]:
    """As `payments_due`, for those brought forward. They are the oldest, so waiting credit goes to them first."""
    old, next_bill, due = _open_old_invoices(account), first_bill_from(account, today, today=today), []
    credit = sum(cents for _, cents in old) + sum(cents for _, cents, _ in _open_bills(account)) - balance(account)
    for bill, cents in old:
        if (left := cents if today <= bill.due < next_bill else cents - credit) > 0:
            due.append((bill, left))
        credit = max(0, credit - cents)
    return due


def only_toll_is_overdue(account: Account, overdue: Collection[Unpaid], today: date) -> bool:
    """Then local service must stay on. What was paid counts toward local service first."""
    if account.tariff.suspension.on(today).local_service_kept_section is None:
        return False
    spared = Q(kind=LineKind.TAX) | Q(kind=LineKind.CALLS, basis__toll=True)
    oldest, since_paid_up = min((each.invoice.month for each in overdue), default=date.max), []
    # A payment goes to the oldest bill, so what was withheld from one bill can be open on a later one.
    for invoice in account.invoices.filter(due__lt=today).order_by("-month"):
        since_paid_up.append(invoice)
        if invoice.month <= oldest and invoice.balance_due_cents <= invoice.current_charges_cents:
            break
    return total_cents(overdue) <= sum(
        line.cents for line in InvoiceLine.objects.filter(spared, invoice__in=since_paid_up)
    )


def total_cents(overdue: Collection[Unpaid]) -> int:
    return sum(each.cents for each in overdue)


def pursued(case: CollectionCase, today: date) -> list[Unpaid]:
    """What keeps the case open. Under a notice, that is only what is left of the money that it demanded."""
    overdue = overdue_bills(case.account, today, count_disputed=case.counts_disputed)
    if case.stage != Stage.ON_NOTICE:
        return overdue
    left = [replace(each, cents=min(each.cents, _demanded(case, each.invoice.pk, each.open_cents))) for each in overdue]
    return [each for each in left if each.cents > 0]


def _demanded(case: CollectionCase, invoice_id: int, open_cents: int) -> int:
    return open_cents - int(case.noticed.get(str(invoice_id), open_cents))


def open_case(account: Account) -> CollectionCase | None:
    return account.collection_cases.filter(closed=None).first()


def ready_to_suspend(now: datetime) -> QuerySet[CollectionCase]:
    return CollectionCase.objects.filter(stage=Stage.ON_NOTICE, notice_ends__lte=now)


_OVERDUE = Precompiled(
    lambda: overdue_invoices(Invoice.objects.all(), Slot("day", DateField())).values_list(
        "pk", "open_cents", "account", "due", "company__first_reminder_days"
    )
)
_OPEN_CASES = Precompiled(lambda: CollectionCase.objects.filter(closed=None))


def accounts_to_look_at(day: date) -> QuerySet[Account]:
    """A quick sieve for those on which a mail may be due, or a case may be over."""
    open_by_account: dict[int, dict[int, int]] = defaultdict(dict)
    found = set()
    for invoice_id, open_cents, account_id, due, first_reminder_days in _OVERDUE.rows(day=day):
        open_by_account[account_id][invoice_id] = open_cents
        if (day - due).days >= first_reminder_days:
            found.add(account_id)
    for case in _OPEN_CASES.rows():
        found.discard(case.account_id)
        if case.stage == Stage.ON_NOTICE:
            may_be_over = all(_demanded(case, *bill) <= 0 for bill in open_by_account[case.account_id].items())
        else:
            may_be_over = case.stage == Stage.REMINDING and not open_by_account[case.account_id]
        if may_be_over or (case.next_mail and case.next_mail <= day):
            found.add(case.account_id)
    return Account.objects.filter(pk__in=found)
