"""Months, quarters, business days and the dates on a bill."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from functools import cache
from typing import get_args
from zoneinfo import ZoneInfo

import holidays

from tariffs.schema import StateTariff
from tariffs.schema.tariff import Holiday

ONE_DAY = timedelta(days=1)

Moment = date | datetime
"""An instant, which falls on different days in different tariffs, or a day that is the same in all."""

_WORD_IN_HOLIDAY_NAME = {"new_year": "new year", "christmas": "christmas day"}


def day_in(zone: ZoneInfo, moment: Moment) -> date:
    return moment.astimezone(zone).date() if isinstance(moment, datetime) else moment


def format_day(day: date) -> str:
    return f"{day:%B} {day.day}, {day.year}"


def format_moment(moment: datetime, zone: ZoneInfo) -> str:
    local = moment.astimezone(zone)
    return f"{format_day(local.date())} at {local:%H:%M %Z}"


def add_months(day: date, months: int) -> date:
    """Keeps the day of the month, or takes the month's last."""
    years, month = divmod(day.month - 1 + months, 12)
    year = day.year + years
    return day.replace(year=year, month=month + 1, day=min(day.day, monthrange(year, month + 1)[1]))


def month_of(day: date) -> date:
    return day.replace(day=1)


def quarter_of(day: date) -> date:
    return date(day.year, (day.month - 1) // 3 * 3 + 1, 1)


@cache
def _days_off(kept: str | frozenset[str], year: int) -> frozenset[date]:
    """By name, because the library also lists one-off closings of federal offices."""
    words = [_WORD_IN_HOLIDAY_NAME.get(name, name) for name in (get_args(Holiday) if kept == "federal" else kept)]
    federal = holidays.country_holidays("US", years=year, categories=("government",), language="en_US")
    # Juneteenth's official name also ends in "Independence Day".
    names = {day: name.lower().replace("national independence day", "") for day, name in federal.items()}
    return frozenset(day for day, name in names.items() if any(word in name for word in words))


def add_business_days(tariff: StateTariff, day: date, count: int) -> date:
    while count:
        day += ONE_DAY
        if day.weekday() < 5 and day not in _days_off(tariff.holidays, day.year):
            count -= 1
    return day


def bill_days(*, opened: date, bill_day: int, last_month_run: date | None) -> Iterator[date]:
    """The scheduled day of each cycle that has not run, without end."""
    day = (add_months(last_month_run, 1) if last_month_run else opened).replace(day=bill_day)
    while True:
        if day > opened:
            yield day
        day = add_months(day, 1)


def due_date(tariff: StateTariff, bill_date: date) -> date:
    return bill_date + timedelta(days=tariff.payment.on(bill_date).due_days)


def last_day_to_dispute(tariff: StateTariff, bill_date: date) -> date:
    terms = tariff.disputes.on(bill_date)
    return add_months(bill_date, 12 * terms.years) + timedelta(days=terms.days)
