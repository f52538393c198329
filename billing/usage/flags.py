"""Keeps the odd days in front of staff until calls cure them or someone explains them."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta

from django.db import transaction
from django.db.models import QuerySet, Sum

from billing.accounts.models import Office
from billing.common.refusals import entered_text
from billing.usage.anomalies import WEEKS_COMPARED, odd_stretches
from billing.usage.models import DailyTotal, UsageFlag
from billing.usage.selectors import ALL_MS
from tariffs.rules.calendar import ONE_DAY, add_months, month_of
from tariffs.rules.usage import MS_PER_MINUTE


@dataclass(frozen=True)
class Survey:
    minutes: dict[Office, dict[date, int]]
    flags: list[UsageFlag]
    """As they stand now, each with any explanation that covers it. Not saved."""


def survey(first: date, last: date, *, today: date) -> Survey:
    since = first - timedelta(weeks=WEEKS_COMPARED)
    sums = DailyTotal.objects.filter(lot__month__gte=month_of(since)).filter(lot__month__lte=add_months(last, 1))
    offices = Office.objects.in_bulk()
    minutes: dict[Office, dict[date, int]] = defaultdict(dict)
    for office_id, day, ms in sums.values_list("office", "day").annotate(ms=Sum(ALL_MS)):
        minutes[offices[office_id]][day] = -(-int(ms) // MS_PER_MINUTE)
    # A month that is over should be complete. In this one, the latest day with calls may still be filling.
    latest = max((max(days) for days in minutes.values()), default=first)
    complete = min(last, today - ONE_DAY, max(month_of(today), latest) - ONE_DAY)
    explained = list(UsageFlag.objects.filter(last_day__gte=first).exclude(explanation=""))
    flags = [
        UsageFlag(
            office=office,
            kind=odd.kind,
            first_day=odd.days[0],
            last_day=odd.days[-1],
            minutes=odd.minutes,
            usual_minutes=odd.usual_minutes,
        )
        for office, days in minutes.items()
        for odd in odd_stretches(days, first, complete)
    ]
    for flag in flags:
        for earlier in explained:
            same = (earlier.office_id, earlier.kind) == (flag.office_id, flag.kind)
            if same and earlier.first_day <= flag.first_day and flag.last_day <= earlier.last_day:
                flag.explanation, flag.explained_by = earlier.explanation, earlier.explained_by
    return Survey(dict(minutes), sorted(flags, key=lambda flag: (flag.first_day, flag.office.clli)))


def _watched_from(today: date) -> date:
    return add_months(month_of(today), -1)


def unexplained_now(*, today: date) -> list[UsageFlag]:
    return [flag for flag in survey(_watched_from(today), today, today=today).flags if not flag.explanation]


def refresh_flags(*, today: date) -> None:
    """Of last month and this one. An older flag that nobody explained is kept up to date as well."""
    oldest = unexplained().values_list("first_day", flat=True).first()
    first = min(_watched_from(today), oldest or today)
    flags = survey(first, today, today=today).flags
    with transaction.atomic():
        kept = [_save(flag).pk for flag in flags]
        unexplained().exclude(pk__in=kept).delete()


def _save(flag: UsageFlag) -> UsageFlag:
    fields = ("kind", "last_day", "minutes", "usual_minutes", "explanation", "explained_by")
    return UsageFlag.objects.update_or_create(
        office=flag.office, first_day=flag.first_day, defaults={name: getattr(flag, name) for name in fields}
    )[0]


def unexplained() -> QuerySet[UsageFlag]:
    return UsageFlag.objects.filter(explanation="")


def explain_flag(*, flag: UsageFlag, explanation: str, by: str = "") -> None:
    explanation = entered_text(explanation, field="explanation", asking="Say why these days are right as they are.")
    UsageFlag.objects.filter(pk=flag.pk).update(explanation=explanation, explained_by=by)
