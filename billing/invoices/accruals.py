"""Keeps each bill's late charge up to date between bill runs."""

from datetime import date

from django.db import transaction

from billing.accounts.models import Account
from billing.accounts.services import lock_account
from billing.common.steps import stored
from billing.invoices.lines.late import late_charges
from billing.invoices.models import AccrualRun, LateAccrual
from billing.invoices.schedule import local_day
from tariffs.rules.calendar import Moment


def accounts_to_accrue(now: Moment) -> list[Account]:
    """Those whose own day has turned since their last run."""
    last_run = dict(AccrualRun.objects.values_list("account", "day"))
    return [each for each in Account.objects.all() if last_run.get(each.pk, date.min) < local_day(each, now)]


@transaction.atomic
def refresh_accruals(*, account: Account, today: date) -> None:
    account = lock_account(account)
    shown = [charge for charge in late_charges(account, today) if charge.accrual.cents or charge.carried_cents]
    LateAccrual.objects.filter(invoice__account=account).exclude(invoice__in=[each.invoice for each in shown]).delete()
    LateAccrual.objects.bulk_create(
        [
            LateAccrual(
                invoice=charge.invoice,
                as_of=today,
                accrued_cents=charge.accrued_cents,
                unbilled_cents=charge.unbilled_cents,
                steps=stored(charge.steps()),
            )
            for charge in shown
        ],
        update_conflicts=True,
        unique_fields=["invoice"],
        update_fields=["as_of", "accrued_cents", "unbilled_cents", "steps"],
    )
    AccrualRun.objects.update_or_create(account=account, defaults={"day": today})
