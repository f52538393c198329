"""What an account has used that no bill carries yet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Max, Min, Sum

from billing.accounts.models import Account
from billing.usage.models import DailyTotal, LineTotal
from billing.usage.selectors import ALL_MS
from tariffs.rules.usage import MS_PER_MINUTE
from tariffs.vocabulary import Route, Traffic


@dataclass(frozen=True)
class UnbilledUsage:
    month: date
    end_office: str
    traffic: Traffic
    route: Route
    first_day: date
    last_day: date
    calls: int
    duration_ms: int

    @property
    def minutes(self) -> int:
        return -(-self.duration_ms // MS_PER_MINUTE)


def unbilled_usage(account: Account) -> list[UnbilledUsage]:
    return [usage for _, usage in _usage_of([account])]


def _usage_of(accounts: Sequence[Account]) -> Iterator[tuple[int, UnbilledUsage]]:
    key = ("lot__account_id", "lot__month", "office__clli", "traffic", "route")
    totals = (
        DailyTotal.objects.filter(lot__account__among=accounts, lot__billed_in=None).values_list(*key).order_by(*key)
    )
    sums = totals.annotate(Min("day"), Max("day"), Sum("calls"), ms=Sum(ALL_MS))
    for account_id, month, clli, traffic, route, first, last, calls, ms in sums:
        yield account_id, UnbilledUsage(month, clli, Traffic(traffic), Route(route), first, last, int(calls), int(ms))


@dataclass(frozen=True)
class UnbilledCalls:
    month: date
    line: str
    service: str
    name: str
    last_day: date
    calls: int
    minutes: int


def unbilled_calls(account: Account) -> list[UnbilledCalls]:
    """A retail account's. The minutes are as measured, and not yet rounded call by call."""
    return [calls for _, calls in _calls_of([account])]


def _calls_of(accounts: Sequence[Account]) -> Iterator[tuple[int, UnbilledCalls]]:
    key = ("lot__account_id", "lot__month", "line", "service")
    services = {account.pk: account.retail_tariff.calls for account in accounts}
    totals = (
        LineTotal.objects.filter(lot__account__among=accounts, lot__billed_in=None).values_list(*key).order_by(*key)
    )
    sums = totals.annotate(Max("last_day"), Sum("calls"), Sum("duration_ms"))
    for account_id, month, line, code, last, calls, ms in sums:
        name = services[account_id][code].name if code in services[account_id] else code
        yield account_id, UnbilledCalls(month, line, code, name, last, int(calls), -(-int(ms) // MS_PER_MINUTE))


def unbilled_by_account(accounts: Sequence[Account]) -> dict[int, list[UnbilledUsage | UnbilledCalls]]:
    """By id, for accounts of either kind, in two queries."""
    found: dict[int, list[UnbilledUsage | UnbilledCalls]] = {account.pk: [] for account in accounts}
    for account_id, usage in _usage_of([each for each in accounts if not each.retail]):
        found[account_id].append(usage)
    for account_id, calls in _calls_of([each for each in accounts if each.retail]):
        found[account_id].append(calls)
    return found
