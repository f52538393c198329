"""What would stop the bills of accounts that exist, if a draft were published."""

from collections.abc import Iterator
from datetime import date

from django.core.exceptions import ValidationError
from django.db.models import Q

from billing.accounts.models import Account
from billing.charges.models import Service
from billing.common.catalog import pinned_catalog
from billing.workbench.drafts import Draft
from tariffs.rules.calendar import format_day
from tariffs.schema import StateTariff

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
        for rate in (rate for charge in charges for rate in charge.rates if rate.discontinued):
            if service.first_day < rate.start <= (service.last_day or date.max):
                yield f"Account {account} has {service}. Give it a last day before {format_day(rate.start)}."


def _unpriced_offices(account: Account, tariff: StateTariff) -> Iterator[str]:
    if tariff.territories and not account.retail:
        for office in account.offices().exclude(territory__in=["", *tariff.territories]):
            yield f"Office {office} is in {office.territory}, which {tariff.code} would no longer price."
