"""Whose line a retail call was made on."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from django.conf import settings

from billing.accounts.models import Account
from billing.charges.models import Service, telephone_lines
from billing.common.catalog import catalog
from billing.usage.models import HoldCause
from tariffs.errors import TariffError
from tariffs.rules.calendar import ONE_DAY
from tariffs.schema import RetailTariff


@dataclass(frozen=True)
class _Holder:
    account_id: int
    tariff: RetailTariff | None
    first_day: date
    last_day: date


class LineBook:
    """A snapshot, so that no thread needs the database."""

    def __init__(self) -> None:
        tariffs = [tariff for tariff in catalog().valid() if isinstance(tariff, RetailTariff)]
        self.services = {code for tariff in tariffs for code in tariff.call_codes}
        self._usual_zone = tariffs[0].time_zone.key if tariffs else settings.TIME_ZONE
        priced = {account.pk: _tariff_of(account) for account in Account.objects.filter(retail=True)}
        self._holders: dict[str, list[_Holder]] = defaultdict(list)
        for service in telephone_lines(Service.objects.filter(account__retail=True)).order_by("first_day", "pk"):
            holder = _Holder(
                service.account_id, priced.get(service.account_id), service.first_day, service.last_day or date.max
            )
            self._holders[service.label].append(holder)

    def zone_of(self, line: str) -> str:
        """A guess for an unknown line, whose calls are read again when they are released."""
        tariff = self._holders[line][-1].tariff if line in self._holders else None
        return tariff.time_zone.key if tariff else self._usual_zone

    def place(self, line: str, service: str, day: date) -> tuple[int | None, str | None]:
        """The account, or the cause for which the call is held.

        A call from before a number's first service is its first customer's, whose line was entered late.
        """
        holders = self._holders.get(line, [])
        holder = next((each for each in holders if each.first_day <= day <= each.last_day), None)
        if holder is None and holders and day < holders[0].first_day:
            holder = holders[0]
        if holder is None:
            return None, HoldCause.UNKNOWN_LINE.value
        if holder.tariff is None:
            return None, HoldCause.INVALID_TARIFF.value
        if service not in holder.tariff.calls or holder.tariff.calls[service].rate_on(day) is None:
            return None, HoldCause.UNPRICED_SERVICE.value
        return holder.account_id, None

    def places(self, line: str, service: str, first: date, last: date) -> set[tuple[int | None, str | None]]:
        """Of the calls of any day in a span."""
        days = {first}
        for holder in self._holders.get(line, []):
            priced = holder.tariff.calls.get(service) if holder.tariff else None
            days |= {holder.first_day, min(holder.last_day, last) + ONE_DAY}
            days |= {rate.start for rate in (priced.rates if priced else ())}
        return {self.place(line, service, day) for day in days if first <= day <= last}


def _tariff_of(account: Account) -> RetailTariff | None:
    try:
        return account.retail_tariff
    except TariffError:
        return None
