"""The queue of bills that wait for approval."""

from datetime import date

from django.db import transaction
from django.dispatch import Signal

from billing.accounts.models import Account, Company
from billing.invoices import schedule
from billing.invoices.models import BillFailure, HeldBill, Invoice
from tariffs.rules.calendar import Moment, month_of

bills_held = Signal()
"""Sent once for each batch, with the `company` and its newly `held` bills."""


def hold(*, account: Account, scheduled: date, today: date, bill: Invoice | None) -> HeldBill:
    """`bill` is the preview. The caller holds the account's lock."""
    figures = {
        "as_of": today,
        "current_charges_cents": bill and bill.current_charges_cents,
        "balance_due_cents": bill and bill.balance_due_cents,
    }
    # An update, so that the audit log is spared each day's figures.
    if HeldBill.objects.filter(account=account).update(month=month_of(scheduled), since=scheduled, **figures):
        return HeldBill.objects.get(account=account)
    return HeldBill.objects.create(account=account, month=month_of(scheduled), since=scheduled, **figures)


def accounts_to_run(now: Moment) -> list[Account]:
    """Those that are due, but for the ones that wait for approval and whose figures are today's."""
    held = HeldBill.objects.filter(account__company__approves_bills=True, account__bill_failure=None)
    as_of = dict(held.values_list("account", "as_of"))
    return [each for each in schedule.due_accounts(now) if as_of.get(each.pk) != schedule.local_day(each, now)]


def announce_held_bills(now: Moment) -> None:
    """One mail for each company, once workers have got through all its accounts that are due."""
    companies = set(HeldBill.objects.filter(announced=False).values_list("account__company", flat=True))
    if not companies:
        return
    reached = {
        *HeldBill.objects.values_list("account", flat=True),
        *BillFailure.objects.values_list("account", flat=True),
    }
    under_way = {each.company_id for each in schedule.due_accounts(now) if each.pk not in reached}
    for company_id in sorted(companies - under_way):
        _announce(company_id)


@transaction.atomic
def _announce(company_id: int) -> None:
    company = Company.objects.select_for_update(no_key=True).get(pk=company_id)
    new = list(HeldBill.objects.filter(account__company=company, announced=False).select_related("account"))
    if new:
        HeldBill.objects.filter(pk__in=[each.pk for each in new]).update(announced=True)
        bills_held.send(HeldBill, company=company, held=new)
