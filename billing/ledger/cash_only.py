"""An account whose checks keep coming back may have to pay by surer means."""

from collections.abc import Iterable, Sequence
from datetime import date

from billing.accounts.models import Account
from billing.accounts.together import rows_by_account
from billing.ledger.models import PaymentMethod, PaymentReversal
from tariffs.rules.calendar import add_months


@rows_by_account
def _days_of_returned_checks(accounts: Sequence[Account]) -> Iterable[tuple[int, date]]:
    return PaymentReversal.objects.filter(
        payment__account__among=accounts, payment__method=PaymentMethod.CHECK, returned=True
    ).values_list("payment__account", "day")


def cash_only_since(account: Account) -> date | None:
    """It lasts until staff lift it."""
    if not any(terms.cash_only for terms in account.tariff.returned_check.root):
        return None
    days = sorted(day for day in _days_of_returned_checks(account) if day > (account.cash_only_lifted or date.min))
    for count, day in enumerate(days, start=1):
        if rule := account.tariff.returned_check.on(day).cash_only:
            recent = [each for each in days[:count] if day < add_months(each, rule.within_months)]
            if len(recent) >= rule.returned_checks:
                return day
    return None


def lift_cash_only(*, account: Account, today: date) -> None:
    account.cash_only_lifted = today
    account.save(update_fields=["cash_only_lifted"])
