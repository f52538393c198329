"""What a list needs to know of all a carrier's accounts, without loading each one and its tariff."""

from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from billing.accounts.models import Account
from billing.invoices.schedule import local_day
from portal.pages.base import CarrierRequest
from portal.pages.list_columns import link_to
from portal.pages.list_filters import Choice

_TARIFF_FIELDS = ("retail", "tariff_code", "supplement_code", "territory", "rate_group")


class Accounts:
    def __init__(self, accounts: QuerySet[Account]) -> None:
        self._rows: list[Any] = list(accounts.values_list("pk", "number", "closed", *_TARIFF_FIELDS))

    @cached_property
    def by_tariff(self) -> list[tuple[Account, list[int]]]:
        """For each tariff in use: an unsaved account under it, and the ids of the accounts that it stands for."""
        ids: dict[tuple[Any, ...], list[int]] = {}
        for row in self._rows:
            ids.setdefault(row[3:], []).append(row[0])
        return [(Account(**dict(zip(_TARIFF_FIELDS, key, strict=True))), each) for key, each in ids.items()]

    @cached_property
    def open_numbers(self) -> dict[int, str]:
        """By id, of those that are not closed."""
        return {pk: number for pk, number, closed, *_ in self._rows if not closed}

    @cached_property
    def today(self) -> dict[int, date]:
        """By id, as accounts lie in several time zones."""
        now = timezone.now()
        days = [(local_day(stand_in, now), ids) for stand_in, ids in self.by_tariff]
        return {pk: day for day, ids in days for pk in ids}

    def before_today(self, path: str) -> Q:
        """Rows with an `account`, whose date in that path has passed there."""
        days = sorted(set(self.today.values())) or [date.min]
        passed = Q(**{f"{path}__lt": days[0]})
        for day in days[1:]:
            passed |= Q(**{f"{path}__lt": day}, account__in=[pk for pk in self.today if self.today[pk] == day])
        return passed

    def choice(self, path: str = "account__number") -> Choice:
        return Choice("account", "Account", ((row[1], row[1]) for row in self._rows), path)


def account_links(request: CarrierRequest, route: str) -> list[tuple[str, str]]:
    """For parts/account_switch.html: each account's number, and its page on that route."""
    address = link_to(route)
    return [(row["number"], address(row)) for row in Account.objects.of(request.carrier).values("pk", "number")]


def chosen_account(request: CarrierRequest) -> Account | None:
    """The one that `?account=` names, or else the first."""
    accounts, number = Account.objects.of(request.carrier), request.GET.get("account", "").replace("\0", "")
    return (accounts.filter(number=number).first() if number else None) or accounts.first()
