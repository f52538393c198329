"""Estimates usage whose recordings were lost, from the same office's earlier months."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import astuple
from datetime import date, timedelta

from django.db import transaction
from django.db.models import F, Func, OuterRef, QuerySet, Subquery

from billing.accounts.models import Account, Office
from billing.accounts.services import lock_accounts
from billing.common.refusals import RefusedError, entered_text
from billing.common.steps import counted
from billing.usage.models import DailyTotal, UsageEstimate
from billing.usage.selectors import summed_by_day
from tariffs.rules.calendar import ONE_DAY, add_months, format_day, month_of
from tariffs.rules.estimates import missing_time, spread_over_days
from tariffs.rules.usage import CallTime, DayUsage
from tariffs.vocabulary import Route, Traffic

MONTHS_AVERAGED = 3


@transaction.atomic
def estimate_usage(
    *, office: Office, first_day: date, last_day: date, reason: str, today: date, by: str = ""
) -> list[UsageEstimate]:
    """One for each open account that had calls there in the three months before, and has none for these days."""
    reason = entered_text(reason, field="reason", asking="Say what was lost. The carrier will see it.")
    if not first_day <= last_day < today or month_of(first_day) != month_of(last_day):
        raise RefusedError("Give days that are over, in order, and within one calendar month.", field="last_day")
    month = month_of(first_day)
    earlier = office.daily_totals.filter(day__gte=add_months(month, -MONTHS_AVERAGED), day__lt=month)
    accounts = lock_accounts(Account.objects.filter(pk__in=earlier.values("lot__account")).exclude(closed__lt=last_day))
    standing = UsageEstimate.objects.filter(office=office, withdrawn=None)
    overlapping = standing.filter(first_day__lte=last_day, last_day__gte=first_day)
    covered = set(overlapping.values_list("account", flat=True))
    accounts = [account for account in accounts if account.pk not in covered]
    if covered and not accounts:
        raise RefusedError(f"Some of these days are already covered. {overlapping.first()}.", field="first_day")
    # A day without any call at the office was lost too, or predates the records, and would dilute the average.
    recorded_days = set(earlier.values_list("day", flat=True))
    for lost in standing:
        recorded_days = {day for day in recorded_days if not lost.first_day <= day <= lost.last_day}
    drafts = [
        _estimate(
            UsageEstimate(account=account, office=office, first_day=first_day, last_day=last_day, entered_by=by),
            recorded_days,
            reason,
        )
        for account in accounts
    ]
    if not (estimates := [each for each in drafts if each.totals]):
        raise RefusedError(
            f"There is nothing to estimate: {office} had no calls in the {MONTHS_AVERAGED} months before, "
            "or these days already have as many as usual."
        )
    return UsageEstimate.objects.bulk_create(estimates)


def _estimate(estimate: UsageEstimate, recorded_days: set[date], reason: str) -> UsageEstimate:
    totals = estimate.office.daily_totals.filter(lot__account=estimate.account)
    earlier = summed_by_day(totals.filter(day__in=recorded_days))
    estimate.totals = []
    if not earlier:
        return estimate
    days = sorted(day for day in recorded_days if day >= min(each.day for each in earlier))
    recorded = _by_kind(summed_by_day(totals.filter(day__range=(estimate.first_day, estimate.last_day))))
    for kind, time in sorted(_by_kind(earlier).items()):
        missing = missing_time(earlier=time, earlier_days=len(days), lost_days=_days(estimate), recorded=recorded[kind])
        if missing.total_ms:
            estimate.totals.append([*kind, *astuple(missing)])
    estimate.recorded_calls = sum(time.calls for time in recorded.values())
    estimate.basis = (
        f"{format_day(estimate.first_day)} to {format_day(estimate.last_day)}: {reason.rstrip('.')}. "
        f"The average of {counted(len(days), 'recorded day')} from {format_day(days[0])} to {format_day(days[-1])}, "
        f"times {counted(_days(estimate), 'day')}, "
        f"less the time of {counted(estimate.recorded_calls, 'call')} on record."
    )
    return estimate


def _days(estimate: UsageEstimate) -> int:
    return (estimate.last_day + ONE_DAY - estimate.first_day).days


def _by_kind(usage: Iterable[DayUsage]) -> dict[tuple[Traffic, Route], CallTime]:
    times: dict[tuple[Traffic, Route], CallTime] = defaultdict(CallTime)
    for each in usage:
        times[each.traffic, each.route] += each.time
    return times


def estimated_usage(estimates: Iterable[UsageEstimate]) -> list[DayUsage]:
    return [
        DayUsage(
            each.first_day + timedelta(offset), each.office.clli, Traffic(traffic), Route(route), part, estimated=True
        )
        for each in estimates
        for traffic, route, *time in each.totals
        for offset, part in enumerate(spread_over_days(CallTime(*time), _days(each)))
    ]


def overtaken() -> QuerySet[UsageEstimate]:
    """Calls of their days have come in since, so that billing both would charge twice."""
    totals = DailyTotal.objects.filter(
        lot__account=OuterRef("account"),
        office=OuterRef("office"),
        day__gte=OuterRef("first_day"),
        day__lte=OuterRef("last_day"),
    )
    calls_now = Subquery(totals.order_by().annotate(summed=Func(F("calls"), function="SUM")).values("summed"))
    return UsageEstimate.objects.filter(withdrawn=None, recorded_calls__lt=calls_now)
