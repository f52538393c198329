"""Agreeing and ending special rates. A period that is already billed changes only when it is re-rated."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.accounts.models import Account
from billing.accounts.services import lock_account, lock_accounts, refuse_if_closed
from billing.common.refusals import RefusedError, entered_text, save_valid
from billing.contracts import signals
from billing.contracts.models import ContractRate, RateKind
from tariffs.rules.calendar import ONE_DAY, format_day
from tariffs.rules.termination import term_ends

MOST_RATE = Decimal(1_000_000)


@transaction.atomic
def agree_rate(
    *,
    account: Account,
    element: str,
    rate: Decimal,
    first_day: date,
    last_day: date,
    reference: str,
    kind: str = RateKind.CONTRACT,
    interstate: bool = False,
    section: str = "",
    by: str = "",
) -> ContractRate:
    """`interstate` chooses which of the account's two tariffs has the element."""
    account = lock_account(account)
    refuse_if_closed(account)
    if interstate and account.retail:
        raise RefusedError(f"Account {account} has no interstate tariff.", field="element")
    tariff, terms = account.interstate_tariff if interstate else account.tariff, account.tariff.services.on(first_day)
    filed = {code: each for code, each in (*tariff.usage.items(), *tariff.charges.items()) if each.rates}
    if element not in filed:
        raise RefusedError(
            f"{tariff.code} has no rate for {element}. It has: {', '.join(sorted(filed))}.", field="element"
        )
    if not rate.is_finite() or not 0 <= rate <= MOST_RATE or rate != round(rate, 10):
        raise RefusedError("The rate must be from $0 to $1,000,000, with at most 10 decimals.", field="rate")
    if last_day < first_day:
        raise RefusedError("The last day cannot be before the first.", field="last_day")
    months = terms.longest_promotion_months
    if kind == RateKind.PROMOTION and months is not None and last_day > (limit := term_ends(first_day, months)):
        raise RefusedError(f"A promotion lasts {months} months at most: until {format_day(limit)}.", field="last_day")
    same = account.contract_rates.filter(kind=kind, tariff_code=tariff.code, element=element)
    for other in same.filter(first_day__lte=last_day, last_day__gte=first_day):
        if not other.void:
            raise RefusedError(f"{other} already covers some of these days. End it first.", field="first_day")
    agreed = ContractRate(
        account=account,
        kind=kind,
        reference=entered_text(reference, field="reference", asking="Name it. The name is shown with the bill."),
        tariff_code=tariff.code,
        element=element,
        name=filed[element].name,
        rate=f"{rate:f}",
        first_day=first_day,
        last_day=last_day,
        section=section or (terms.promotion_section if kind == RateKind.PROMOTION else terms.contract_section),
        entered_by=by,
    )
    save_valid(agreed)
    signals.rate_changed.send(ContractRate, instance=agreed)
    return agreed


@transaction.atomic
def agree_rates(
    *, accounts: Sequence[Account], element: str, rate: Decimal, first_day: date, last_day: date, reference: str,
    kind: str, interstate: bool, by: str = "",
) -> list[ContractRate]:  # fmt: skip
    """The same offer to several accounts: all of them, or none."""
    return [
        agree_rate(
            account=account, element=element, rate=rate, first_day=first_day, last_day=last_day,
            reference=reference, kind=kind, interstate=interstate, by=by,
        )
        for account in lock_accounts(Account.objects.filter(pk__in=[each.pk for each in accounts]))
    ]  # fmt: skip


@transaction.atomic
def end_rate(*, rate: ContractRate, last_day: date | None, by: str = "") -> ContractRate:
    """Ends it sooner than was agreed. With no `last_day` it is void, and stood on no day."""
    lock_account(rate.account)
    rate = ContractRate.objects.get(pk=rate.pk)
    if rate.void:
        raise RefusedError("This rate is void.")
    if last_day and not rate.first_day <= last_day < rate.last_day:
        raise RefusedError(
            f"Choose a day from {format_day(rate.first_day)} and before {format_day(rate.last_day)}.", field="last_day"
        )
    rate.last_day, rate.ended_by = last_day or rate.first_day - ONE_DAY, by
    rate.save()
    signals.rate_changed.send(ContractRate, instance=rate, ended=True)
    return rate
