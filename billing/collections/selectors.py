from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import QuerySet

from billing.accounts.models import Account
from billing.collections.models import CollectionCase, Stage
from billing.invoices.models import Invoice
from billing.invoices.selectors import overdue as overdue_invoices
from billing.invoices.selectors import with_balances
from billing.ledger.selectors import balance


@dataclass(frozen=True)
class Overdue:
    invoice: Invoice
    cents: int


def overdue_bills(account: Account, today: date, *, count_disputed: bool = False) -> list[Overdue]:
    """Oldest first. Credit that is waiting on the account counts as paid."""
    unpaid = list(with_balances(account.invoices.all()).filter(open_cents__gt=0).order_by("month"))
    credit = sum(invoice.open_cents for invoice in unpaid) - balance(account)
    overdue = []
    for invoice in unpaid:
        cents = max(0, invoice.open_cents - (0 if count_disputed else invoice.disputed_cents))
        if invoice.due < today and cents > credit:
            overdue.append(Overdue(invoice, cents - credit))
        credit = max(0, credit - cents)
    return overdue


def total_cents(overdue: Collection[Overdue]) -> int:
    return sum(each.cents for each in overdue)


def pursued(case: CollectionCase, today: date) -> list[Overdue]:
    """What keeps the case open. Under a notice, that is only the bills that it named."""
    overdue = overdue_bills(case.account, today, count_disputed=case.counts_disputed)
    named = set(case.noticed.all())
    return [each for each in overdue if case.stage != Stage.ON_NOTICE or each.invoice in named]


def open_case(account: Account) -> CollectionCase | None:
    return account.collection_cases.filter(closed=None).first()


def ready_to_suspend(now: datetime) -> QuerySet[CollectionCase]:
    return CollectionCase.objects.filter(stage=Stage.ON_NOTICE, notice_ends__lte=now)


def accounts_to_look_at(day: date) -> QuerySet[Account]:
    """A quick sieve for those on which a mail may be due, or a case may be over."""
    late = overdue_invoices(Invoice.objects.all(), day).values_list(
        "pk", "account", "due", "company__first_reminder_days"
    )
    late_invoices, late_accounts, found = set(), set(), set()
    for invoice_id, account_id, due, first_reminder_days in late:
        late_invoices.add(invoice_id)
        late_accounts.add(account_id)
        if (day - due).days >= first_reminder_days:
            found.add(account_id)
    for case in CollectionCase.objects.filter(closed=None).prefetch_related("noticed"):
        found.discard(case.account_id)
        if case.stage == Stage.ON_NOTICE:
            may_be_over = late_invoices.isdisjoint(invoice.pk for invoice in case.noticed.all())
        else:
            may_be_over = case.stage == Stage.REMINDING and case.account_id not in late_accounts
        if may_be_over or (case.next_mail and case.next_mail <= day):
            found.add(case.account_id)
    return Account.objects.filter(pk__in=found)
