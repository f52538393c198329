"""The bill run."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date

from django.db import transaction

from billing.accounts.models import Account
from billing.accounts.services import lock_account
from billing.common.catalog import pinned_catalog
from billing.invoices import holding, schedule
from billing.invoices.accruals import refresh_accruals
from billing.invoices.call_rating import CallRating
from billing.invoices.issuing import issue_invoice
from billing.invoices.lines.calls import call_lines
from billing.invoices.lines.interest import interest_lines
from billing.invoices.lines.late import late_lines
from billing.invoices.lines.recurring import recurring_lines
from billing.invoices.lines.taxes import tax_lines
from billing.invoices.lines.usage import rate_as_of
from billing.invoices.models import BillCycle, BillFailure, HeldBill, Invoice, InvoiceLine, LineKind
from billing.invoices.old_late_charges import old_late_lines
from billing.invoices.signals import invoice_issued
from billing.ledger import posting
from billing.ledger import selectors as ledger
from billing.usage.estimates import overtaken
from billing.usage.models import UsageEstimate
from billing.usage.selectors import unbilled_lot_ids
from billing.usage.services import mark_billed, release_held_calls
from tariffs.errors import TariffError
from tariffs.rules.calendar import Moment, add_months, month_of

logger = logging.getLogger(__name__)


@dataclass
class AccountRun:
    account: Account
    invoices: list[Invoice] = field(default_factory=list)
    failure: str = ""
    held: HeldBill | None = None
    """The cycle that waits for approval, where the company requires that."""


def run_bills(*, now: Moment) -> list[AccountRun]:
    """Bills every account that is due. One that fails is recorded, and the rest go on."""
    forget_past_failures(now=now)
    accounts = schedule.due_accounts(now)
    if accounts:
        release_held_calls_or_go_on()
    runs = [bill_account(account=account, now=now) for account in accounts]
    holding.announce_held_bills(now)
    return runs


def forget_past_failures(*, now: Moment) -> None:
    """A run can be cut off just after its bill commits. The account is then not due, so no run would clear it."""
    for failure in BillFailure.objects.select_related("account"):
        if schedule.next_bill_day(failure.account) > schedule.local_day(failure.account, now):
            failure.delete()


def release_held_calls_or_go_on() -> None:
    try:
        release_held_calls()
    except Exception:
        # The calls stay held and go on a later bill, which is better than no bills at all.
        logger.exception("Held calls could not be released before the bill run")


def bill_account(*, account: Account, now: Moment) -> AccountRun:
    """Runs each cycle that is due, oldest first and each in its own transaction. Safe to repeat and to run twice.

    Where the company's staff approve bills, it issues nothing, and holds the oldest for them.
    """
    return _bill_account(account, now, preview=False)


def _bill_account(account: Account, now: Moment, *, preview: bool) -> AccountRun:
    run, today = AccountRun(account), schedule.local_day(account, now)
    try:
        while _run_next_cycle(run, today, preview=preview):
            pass
    except Exception as error:
        run.failure = failure_in_words(account, error)
        latest = {"cause": run.failure, "last_failed": today}
        BillFailure.objects.update_or_create(
            account=account, defaults=latest, create_defaults={**latest, "first_failed": today}
        )
    else:
        BillFailure.objects.filter(account=account).delete()
    return run


def failure_in_words(account: Account, error: Exception) -> str:
    """Also logs it."""
    expected = isinstance(error, TariffError)
    logger.log(logging.INFO if expected else logging.ERROR, "Billing %s failed", account, exc_info=not expected)
    return str(error) if expected else f"Unexpected {type(error).__name__}: {error}"


@contextmanager
def previewing(*, account: Account, now: Moment) -> Iterator[AccountRun]:
    """The real run, in a transaction that is rolled back when the block ends."""
    with transaction.atomic():
        yield _bill_account(account, now, preview=True)
        transaction.set_rollback(True)


def _run_next_cycle(run: AccountRun, today: date, *, preview: bool) -> bool:
    with transaction.atomic():
        account = lock_account(run.account)
        scheduled = schedule.next_bill_day(account)
        if scheduled > today:
            return False
        if account.company.approves_bills and not preview:
            run.held = _hold_cycle(account, scheduled, today)
            return run.held is None
        invoice = run_cycle(account=account, month=month_of(scheduled), today=today)
    if invoice:
        run.invoices.append(invoice)
    return True


def _hold_cycle(account: Account, scheduled: date, today: date) -> HeldBill | None:
    """Only a closed account's empty cycle runs unseen. An open one's may be empty because its calls are not in yet."""
    with transaction.atomic():
        bill = run_cycle(account=account, month=month_of(scheduled), today=today)
        if account.closed and not bill:
            return None
        transaction.set_rollback(True)
    return holding.hold(account=account, scheduled=scheduled, today=today, bill=bill)


def run_cycle(*, account: Account, month: date, today: date) -> Invoice | None:
    """The caller holds the account's lock, and has seen that this month is the next."""
    HeldBill.objects.filter(account=account).delete()
    with pinned_catalog():  # After the lock, which staff hold while they publish a filing.
        return _run_cycle(account, month, today)


def _run_cycle(account: Account, month: date, today: date) -> Invoice | None:
    BillCycle.objects.create(account=account, month=month, ran=today)
    lot_ids = unbilled_lot_ids(account, before=month)
    estimates = list(account.usage_estimates.filter(billed_in=None, withdrawn=None, first_day__lt=month))
    if estimates:
        estimates = _not_overtaken(estimates)
    usage = rate_as_of(account, lot_ids, estimates, today)
    groups, lines = usage.groups, usage.lines
    calls = CallRating.of(account, month, lot_ids) if account.retail and lot_ids else None
    lines += call_lines(account, calls, lot_ids) if calls else []
    pending = ledger.waiting(account.pending_charges.all())
    lines += recurring_lines(account, add_months(month, account.tariff.services.on(today).months_in_advance), groups)
    lines += [InvoiceLine(pending=charge, local_tax=charge.local_tax, **charge.priced_fields()) for charge in pending]
    lines += [*old_late_lines(account, today), *late_lines(account, today), *interest_lines(account, today)]
    lines += list(tax_lines(account, lines))
    invoice = None
    if groups or lines or ledger.balance(account):
        invoice = issue_invoice(
            account=account, month=month, today=today, groups=groups, lines=lines, basis=usage.basis, calls=calls
        )
        mark_billed(lot_ids=lot_ids, bill_month=month)
        account.usage_estimates.filter(pk__in=[each.pk for each in estimates]).update(billed_in=month)
        pending.update(billed_month=month)
    posting.settle_credit(account=account, day=today, new_bill=invoice.open_item if invoice else None)
    if any(line.kind == LineKind.LATE_CHARGE for line in lines):
        refresh_accruals(account=account, today=today)
    if invoice:
        invoice_issued.send(Invoice, instance=invoice)
    return invoice


def _not_overtaken(estimates: list[UsageEstimate]) -> list[UsageEstimate]:
    """One whose calls have turned up waits for staff, because billing both would charge those minutes twice."""
    waiting = set(overtaken().values_list("pk", flat=True))
    return [each for each in estimates if each.pk not in waiting]
