"""When factor reports are due, when their values count, and which value a bill uses."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from tariffs.rules.calendar import ONE_DAY, add_business_days, add_months, month_of, quarter_of
from tariffs.schema import AccessTariff
from tariffs.schema.factors import MethodologyTerms, ReportTerms
from tariffs.vocabulary import Factor


@dataclass(frozen=True)
class Timing:
    due: date
    late: bool
    in_force_from: date
    first_value: bool = False


@dataclass(frozen=True)
class ReportedValue:
    factor: Factor
    percent: int
    report_id: int
    received: date
    in_force_from: date
    lata: str = ""
    end_office: str = ""
    replaces_narrowed: bool = False


def report_deadline(tariff: AccessTariff, terms: ReportTerms, day: date) -> date:
    """The deadline of the quarter that holds the day."""
    opens = quarter_of(day)
    if terms.due_day is not None:
        return opens.replace(day=terms.due_day)
    return add_business_days(tariff, opens, terms.due_business_days or 0)


def report_timing(tariff: AccessTariff, terms: ReportTerms, *, received: date, first_value: bool) -> Timing:
    due = report_deadline(tariff, terms, received)
    if first_value:
        return Timing(due, late=False, in_force_from=received + ONE_DAY, first_value=True)
    if received <= due:
        return Timing(due, late=False, in_force_from=_in_force_when_on_time(tariff, terms, received))
    if terms.late == "next_day":
        return Timing(due, late=True, in_force_from=received + ONE_DAY)
    next_quarter = add_months(quarter_of(received), 3)
    return Timing(due, late=True, in_force_from=_in_force_when_on_time(tariff, terms, next_quarter))


def _in_force_when_on_time(tariff: AccessTariff, terms: ReportTerms, received: date) -> date:
    match terms.in_force:
        case "next_day":
            return received + ONE_DAY
        case "day_after_due":
            return report_deadline(tariff, terms, received) + ONE_DAY
        case "next_month":
            return add_months(month_of(received), 1)


def values_in_force(
    values: Iterable[ReportedValue], day: date, *, lata: str = "", end_office: str = ""
) -> dict[Factor, ReportedValue]:
    """For each factor, the narrowest value in force at that place, and of those the most recently received."""
    chosen: dict[Factor, ReportedValue] = {}
    for value in sorted(values, key=lambda value: (value.received, value.report_id)):
        if value.in_force_from <= day and value.lata in ("", lata) and value.end_office in ("", end_office):
            earlier = chosen.get(value.factor)
            if earlier is None or value.replaces_narrowed or _narrowness(value) >= _narrowness(earlier):
                chosen[value.factor] = value
    return chosen


def _narrowness(value: ReportedValue) -> int:
    return 2 if value.end_office else 1 if value.lata else 0


def methodology_deadline(terms: MethodologyTerms, year: int) -> date:
    return date(year, terms.due_month, terms.due_day)


def methodology_notice_ends(terms: MethodologyTerms, sent: date) -> date:
    return sent + timedelta(days=terms.notice_days)


def in_methodology_default(
    terms: MethodologyTerms, *, notices_sent: Iterable[date], reports_received: Iterable[date], bill_date: date
) -> bool:
    """True once a notice has run out, until a report for that year or a later one has come."""
    expired = [sent for sent in notices_sent if methodology_notice_ends(terms, sent) < bill_date]
    if not expired:
        return False
    year_opens = date(max(expired).year, 1, 1)
    return not any(year_opens <= received < bill_date for received in reports_received)
