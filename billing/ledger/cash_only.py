"""An account whose checks keep coming back may have to pay by surer means."""

from datetime import date

from billing.accounts.models import Account
from billing.ledger.models import PaymentMethod, PaymentReversal
from tariffs.rules.calendar import add_months


def cash_only_since(account: Account) -> date | None:
    """It lasts until staff lift it."""
    if not any(terms.cash_only for terms in account.tariff.returned_check.root):
        return None
    returns = PaymentReversal.objects.filter(
        payment__account=account,
        payment__method=PaymentMethod.CHECK,
        returned=True,
        day__gt=account.cash_only_lifted or date.min,
    )
    days = sorted(returns.values_list("day", flat=True))
    for count, day in enumerate(days, start=1):
        if rule := account.tariff.returned_check.on(day).cash_only:
            recent = [each for each in days[:count] if day < add_months(each, rule.within_months)]
            if len(recent) >= rule.returned_checks:
                return day
    return None


def lift_cash_only(*, account: Account, today: date) -> None:
    Account.objects.filter(pk=account.pk).update(cash_only_lifted=today)
