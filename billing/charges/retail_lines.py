"""What a retail line needs beyond any other monthly service: a number of its own, and its extended area charge."""

from contextlib import suppress
from datetime import date

from django.db.models import Q

from billing.accounts.models import Account
from billing.charges.models import Service, telephone_lines
from billing.common.refusals import RefusedError
from billing.common.tables.cells import read_telephone_number
from tariffs.vocabulary import format_number


def tidy_label(label: str) -> str:
    with suppress(RefusedError):
        return read_telephone_number(label)
    return label


def refuse_if_anothers(service: Service) -> None:
    """Each call must have exactly one account to go to."""
    others = telephone_lines(Service.objects.filter(account__retail=True, label=service.label)).exclude(
        account=service.account
    )
    overlapping = others.filter(
        Q(last_day=None) | Q(last_day__gte=service.first_day), first_day__lte=service.last_day or date.max
    )
    if not service.void and (other := overlapping.first()):
        raise RefusedError(f"{format_number(service.label)} is in service on account {other.account}.", field="label")


def extended_area_element(account: Account, element: str) -> str | None:
    tariff = account.retail_tariff
    charge = tariff.charges[element]
    return (
        tariff.area(account.territory).extended_area.get(account.exchange)
        if charge.line and not charge.without_eas
        else None
    )
