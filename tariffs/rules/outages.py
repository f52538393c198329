"""Credit for the time that a monthly service was out, and the right to cancel it."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from math import ceil
from zoneinfo import ZoneInfo

from tariffs.rules.calendar import add_months, day_in, month_of
from tariffs.rules.charges import DAYS_IN_A_BILLING_MONTH
from tariffs.rules.money import as_cents, round_to_cents
from tariffs.schema.receivables import HourlyOutageCredit, OutageSchedule, OutageTerms

_HOUR_IN_SECONDS = 3600


@dataclass(frozen=True)
class Outage:
    start: datetime
    end: datetime

    @property
    def hours(self) -> Fraction:
        return _hours_between(self.start, self.end)


@dataclass(frozen=True)
class OutageCredit:
    """For one outage, or for several that count as one."""

    outages: tuple[Outage, ...]
    day: date
    monthly_dollars: Fraction
    days: Fraction | None
    """The days of service credited, under a schedule. None where credit goes by the hour."""
    dollars: Fraction
    uncapped_cents: int
    cents: int

    @property
    def hours(self) -> Fraction:
        return sum((outage.hours for outage in self.outages), Fraction())


def _hours_between(start: datetime, end: datetime) -> Fraction:
    # In UTC: Python subtracts two times of one zone by the wall clock, which is wrong across a clock change.
    return Fraction((end.astimezone(UTC) - start.astimezone(UTC)) // timedelta(seconds=1), _HOUR_IN_SECONDS)


def last_day_to_claim(terms: OutageTerms, first_day: date) -> date:
    return date.max if terms.claim_days is None else first_day + timedelta(days=terms.claim_days)


def last_day_for_staff_to_accept(terms: OutageTerms, first_day: date) -> date:
    years = terms.staff_may_accept_years
    return add_months(first_day, 12 * years) if years else last_day_to_claim(terms, first_day)


def scheduled_days(schedule: OutageSchedule, hours: Fraction) -> Fraction:
    reached = [step.days for step in schedule.first_day if step.from_minutes <= hours * 60]
    days = reached[-1] if reached else Fraction()
    for day_start in range(24, schedule.long_after_hours, 24):
        day_end = Fraction(min(day_start + 24, schedule.long_after_hours))
        blocks = max(0, ceil((min(hours, day_end) - day_start) / schedule.block_hours))
        days += min(Fraction(1), blocks * schedule.days_per_block)
    return days + max(0, (hours - schedule.long_after_hours) // 24) * schedule.days_per_long_day


def _combined(terms: OutageTerms, outages: Iterable[Outage]) -> Iterator[list[Outage]]:
    group: list[Outage] = []
    schedule = terms.schedule
    for outage in sorted(outages, key=lambda outage: outage.start.astimezone(UTC)):
        if schedule is None or outage.hours * 60 < schedule.first_day[0].from_minutes:
            yield [outage]
        elif group and _hours_between(group[0].start, outage.start) < schedule.combine_within_hours:
            group.append(outage)
        else:
            if group:
                yield group
            group = [outage]
    if group:
        yield group


def counted_hours(terms: HourlyOutageCredit, hours: Fraction) -> Fraction:
    if terms.part_hour_over_minutes is None:
        return hours
    return Fraction(int(hours) + (hours % 1 * 60 > terms.part_hour_over_minutes))


def _uncapped(terms: OutageTerms, group: Sequence[Outage], day: date, monthly: Fraction) -> OutageCredit:
    hours = sum((outage.hours for outage in group), Fraction())
    days, dollars, cents = None, Fraction(), 0
    if terms.schedule:
        days = scheduled_days(terms.schedule, hours)
        dollars = monthly * days / DAYS_IN_A_BILLING_MONTH
        cents = round_to_cents(dollars)
    elif terms.hourly and hours >= terms.hourly.from_hours:
        dollars = monthly * counted_hours(terms.hourly, hours) / terms.hourly.hours_in_month
        cents = round_to_cents(dollars) if round_to_cents(dollars) > as_cents(terms.hourly.credit_over) else 0
    return OutageCredit(tuple(group), day, monthly, days, dollars, cents, cents)


def outage_credits(
    terms: OutageTerms, outages: Iterable[Outage], *, zone: ZoneInfo, monthly_dollars: Callable[[date], Fraction]
) -> list[OutageCredit]:
    """All of one service's outages together, since they combine, and a month's earn at most its charge."""
    groups = sorted(_combined(terms, outages), key=lambda group: group[0].start.astimezone(UTC))
    earned: Counter[date] = Counter()
    credits = []
    for group in groups:
        day = day_in(zone, group[0].start)
        credit = _uncapped(terms, group, day, monthly_dollars(day))
        room = max(0, round_to_cents(credit.monthly_dollars) - earned[month_of(day)])
        credits.append(replace(credit, cents=min(credit.cents, room)))
        earned[month_of(day)] += credits[-1].cents
    return credits


def earns_right_to_cancel(terms: OutageTerms, credits: Sequence[OutageCredit]) -> bool:
    rule = terms.cancellation
    if rule is None:
        return False
    if any(outage.hours >= rule.single_hours for credit in credits for outage in credit.outages):
        return True
    return any(
        sum(_credited_hours(each) for each in credits if first.day <= each.day < add_months(first.day, 12))
        >= rule.credited_hours_in_year
        for first in credits
    )


def _credited_hours(credit: OutageCredit) -> Fraction:
    if credit.days is not None:
        return credit.days * 24
    return credit.hours if credit.uncapped_cents else Fraction()
