"""Which accounts are due to be billed, and when each is billed next."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from zoneinfo import ZoneInfo

from django.conf import settings
from django.db.models import Max

from billing.accounts.models import Account
from billing.accounts.together import rows_by_account
from billing.common.precompiled import Precompiled, Slot
from billing.invoices.models import BillCycle
from tariffs.errors import TariffError
from tariffs.rules import calendar
from tariffs.rules.calendar import Moment

_LAST_RUNS = Precompiled(
    lambda: BillCycle.objects.filter(account__among=Slot("accounts")).values_list("account").annotate(Max("month"))
)
_WITH_LAST_RUNS = Precompiled(lambda: Account.objects.annotate(last_month_run=Max("cycles__month")).order_by("number"))


def _bill_days(account: Account, last_month_run: date | None) -> Iterator[date]:
    return calendar.bill_days(opened=account.opened, bill_day=account.bill_day, last_month_run=last_month_run)


@rows_by_account
def _last_month_run(accounts: Sequence[Account]) -> Iterable[tuple[int, date]]:
    return _LAST_RUNS.rows(accounts=[each.pk for each in accounts])


def next_bill_day(account: Account, *, not_before: date = date.min) -> date:
    """The scheduled day of the account's first cycle that has not run. It is in the past when a run is overdue."""
    last = max(_last_month_run(account), default=None)
    return next(day for day in _bill_days(account, last) if day >= not_before)


def first_bill_from(account: Account, start: date, *, today: date) -> date:
    """The date of the first bill still to come that falls on or after `start`."""
    overdue = next_bill_day(account) <= today
    return today if overdue and start <= today else next_bill_day(account, not_before=start)


def local_day(account: Account, now: Moment) -> date:
    """Answers even when the tariff does not load, so that the account comes due and its failure is shown."""
    try:
        return account.day_of(now)
    except TariffError:
        return calendar.day_in(ZoneInfo(settings.TIME_ZONE), now)


def due_accounts(now: Moment) -> list[Account]:
    accounts = _WITH_LAST_RUNS.rows()
    return [each for each in accounts if next(_bill_days(each, each.last_month_run)) <= local_day(each, now)]
