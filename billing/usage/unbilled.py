"""What an account has used that no bill carries yet."""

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
    key = ("lot__month", "office__clli", "traffic", "route")
    totals = DailyTotal.objects.filter(lot__account=account, lot__billed_in=None).values_list(*key).order_by(*key)
    sums = totals.annotate(Min("day"), Max("day"), Sum("calls"), ms=Sum(ALL_MS))
    return [
        UnbilledUsage(month, clli, Traffic(traffic), Route(route), first, last, int(calls), int(ms))
        for month, clli, traffic, route, first, last, calls, ms in sums
    ]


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
    key, services = ("lot__month", "line", "service"), account.retail_tariff.calls
    totals = LineTotal.objects.filter(lot__account=account, lot__billed_in=None).values_list(*key).order_by(*key)
    return [
        UnbilledCalls(
            month,
            line,
            code,
            services[code].name if code in services else code,
            last,
            int(calls),
            -(-int(ms) // MS_PER_MINUTE),
        )
        for month, line, code, last, calls, ms in totals.annotate(Max("last_day"), Sum("calls"), Sum("duration_ms"))
    ]
