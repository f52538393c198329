"""What would stop the bills of accounts that exist, if a draft were published."""

from collections.abc import Iterator
from datetime import date

from django.core.exceptions import ValidationError
from django.db.models import Q

from billing.accounts.models import Account
from billing.charges.models import Service
from billing.common.catalog import pinned_catalog
from billing.invoices.lines.recurring import recurring_lines
from billing.invoices.lines.usage import rate_as_of
from billing.retail.models import OPEN, RetailItem
from billing.usage.selectors import unbilled_lot_ids
from billing.workbench.drafts import Draft
from tariffs.catalog import Catalog
from tariffs.errors import TariffError
from tariffs.rules.calendar import add_months, format_day, month_of
from tariffs.schema import StateTariff
from tariffs.schema.elements import Charge

_FIXED = {"kind": "kind", "state": "state", "time_zone": "time zone"}


def obstacles(draft: Draft, today: date) -> list[str]:
    accounts = list(draft.accounts)
    found = [
        f"{tariff.code} has accounts, so its {words} cannot change. File a tariff under another code."
        for tariff in draft.changed
        if (old := draft.standing(tariff.code))
        and any(
            tariff.code in (each.tariff_code, each.supplement_code, each.interstate_tariff_code) for each in accounts
        )
        for name, words in _FIXED.items()
        if getattr(old, name, None) != getattr(tariff, name, None)
    ]
    with pinned_catalog(draft.catalog):
        return found or list(dict.fromkeys(each for account in accounts for each in _of_account(account, today)))


def _of_account(account: Account, today: date) -> Iterator[str]:
    try:
        account.clean()
    except ValidationError as error:
        yield f"Account {account}: {' '.join(error.messages)}"
        return
    yield from _unpriced_offices(account, account.tariff)
    for service in account.services.filter(Service.carrier_sees, Q(last_day=None) | Q(last_day__gte=today)):
        charges = [
            each.charges[service.element] for each in account.tariffs.values() if service.element in each.charges
        ]
        if not charges or any(
            each.per != "month" or each.by_contract != bool(service.contract_rate) for each in charges
        ):
            yield f"Account {account} has {service}, which would have no monthly price."
        if end := _withdrawn(charges, service.first_day, service.last_day or date.max):
            yield f"Account {account} has {service}. Give it a last day before {format_day(end)}."
    for item in RetailItem.objects.filter(order__account=account, order__status__in=OPEN, service=None):
        charge = account.tariff.charges.get(item.element)
        if charge is None or (charge.per == "month" and _withdrawn([charge], today, date.max)):
            yield f"{item.order} is for {item.name}, which would be withdrawn. Reject it first."


def _withdrawn(charges: list[Charge], first: date, last: date) -> date | None:
    """When a charge was or will be discontinued, if that touches these days."""
    rates = (
        rate for each in charges for rate in each.rates if first < rate.start <= last or rate is each.rate_on(first)
    )
    return min((rate.start for rate in rates if rate.discontinued), default=None)


def unratable(draft: Draft, today: date) -> list[str]:
    """Rates all that is still unbilled, which takes longer than the other checks."""
    return [
        f"Account {account} could not be billed: {problem}"
        for account in draft.accounts
        if (problem := _rating_problem(account, draft.catalog, today))
        and not _rating_problem(account, draft.live, today)
    ]


def _rating_problem(account: Account, tariffs: Catalog, today: date) -> str:
    next_month = add_months(month_of(today), 1)
    with pinned_catalog(tariffs):
        try:
            usage = rate_as_of(account, unbilled_lot_ids(account, before=next_month), (), today)
            list(recurring_lines(account, next_month, usage.groups))
        except TariffError as error:
            return str(error)
    return ""


def _unpriced_offices(account: Account, tariff: StateTariff) -> Iterator[str]:
    if tariff.territories and not account.retail:
        for office in account.offices().exclude(territory__in=["", *tariff.territories]):
            yield f"Office {office} is in {office.territory}, which {tariff.code} would no longer price."
