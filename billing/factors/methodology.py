"""The annual report on how a PIU is worked out, and the notice when it does not come."""

from datetime import date

from django.db import transaction

from billing.accounts.models import Account
from billing.accounts.services import lock_account, refuse_impossible_receipt
from billing.common.catalog import catalog
from billing.common.refusals import RefusedError, entered_text
from billing.factors import selectors, signals
from billing.factors.models import (
    MethodologyNotice,
    MethodologyReport,
)
from tariffs.rules.calendar import Moment
from tariffs.schema import AccessTariff


@transaction.atomic
def report_methodology(
    *, account: Account, description: str, today: date, received: date | None = None, by: str = ""
) -> MethodologyReport:
    account = lock_account(account)
    received = received or today
    refuse_impossible_receipt(account, received=received, today=today)
    if account.access_tariff.methodology is None:
        raise RefusedError(f"The tariff of account {account} asks for no methodology report.", field="account")
    description = entered_text(description, field="description", asking="Describe how you work out your PIU.")
    return MethodologyReport.objects.create(
        account=account, received=received, description=description, submitted_by=by
    )


def send_methodology_notices(*, now: Moment) -> list[MethodologyNotice]:
    """Starts the notice period of each account that has missed this year's report."""
    codes = [tariff.code for tariff in catalog().valid() if isinstance(tariff, AccessTariff) and tariff.methodology]
    notices = []
    for account in Account.objects.filter(tariff_code__in=codes):
        today = account.day_of(now)
        deadline = selectors.unmet_methodology_deadline(account, today)
        if deadline is None or today <= deadline:
            continue
        with transaction.atomic():
            notice, is_new = MethodologyNotice.objects.get_or_create(
                account=account, year=today.year, defaults={"sent": today}
            )
            if is_new:
                signals.methodology_overdue.send(MethodologyNotice, instance=notice)
                notices.append(notice)
    return notices
