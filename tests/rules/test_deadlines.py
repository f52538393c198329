from itertools import islice

import pytest

from tariffs.rules import calendar, factors
from tariffs.vocabulary import Factor
from tests.support.telco import day

PIU, PVU = Factor.PIU_TERMINATING, Factor.PVU_A


@pytest.mark.parametrize(
    ("code", "start", "after_one_business_day"),
    [
        ("granite-pa", "2026-10-09", "2026-10-13"),  # Columbus Day is federal...
        ("sage-ct", "2026-10-09", "2026-10-12"),  # ...but not one of Connecticut's six.
        ("sage-ct", "2026-06-18", "2026-06-19"),  # Nor is Juneteenth.
        ("sage-ct", "2026-07-02", "2026-07-06"),  # Saturday's holiday is kept on Friday.
        ("sage-ct", "2027-12-30", "2028-01-03"),  # Even when that is in the year before.
        ("granite-pa", "2024-12-23", "2024-12-24"),  # A one-off closing is no holiday.
    ],
)
def test_business_days(tariffs, code, start, after_one_business_day):
    assert calendar.add_business_days(tariffs.access(code), day(start), 1) == day(after_one_business_day)


def test_the_first_bill_day_is_after_the_day_of_opening():
    days = calendar.bill_days(opened=day("2026-12-05"), bill_day=5, last_month_run=None)
    assert list(islice(days, 2)) == [day("2027-01-05"), day("2027-02-05")]


@pytest.mark.parametrize(
    ("code", "factor", "received", "late", "in_force_from"),
    [
        ("granite-pa", PIU, "2026-04-21", False, "2026-05-01"),
        ("granite-pa", PIU, "2026-04-22", True, "2026-08-01"),
        ("granite-va", PIU, "2026-12-31", True, "2027-02-01"),
        ("granite-pa", PVU, "2026-04-01", False, "2026-04-16"),
        ("granite-pa", PVU, "2026-04-15", False, "2026-04-16"),
        ("granite-pa", PVU, "2026-04-16", True, "2026-07-16"),
        ("sage-ct", PIU, "2026-07-23", False, "2026-07-24"),
        ("sage-ct", PIU, "2026-07-24", True, "2026-07-25"),
        ("sage-ct", PVU, "2026-04-16", False, "2026-04-17"),
        ("sage-ct", PVU, "2026-04-17", True, "2026-07-02"),
    ],
)
def test_when_a_reported_value_comes_into_force(tariffs, code, factor, received, late, in_force_from):
    tariff = tariffs.access(code)
    terms = tariff.report_terms(factor, day(received))
    timing = factors.report_timing(tariff, terms, received=day(received), first_value=False)
    assert (timing.late, timing.in_force_from) == (late, day(in_force_from))
    first = factors.report_timing(tariff, terms, received=day(received), first_value=True)
    assert (first.late, first.in_force_from) == (False, day(received) + calendar.ONE_DAY)


@pytest.mark.parametrize(
    ("notice", "report", "bill_date", "in_default"),
    [
        ("2026-04-16", None, "2026-05-16", False),
        ("2026-04-16", None, "2026-05-17", True),
        ("2026-04-20", None, "2026-05-20", False),
        ("2026-04-16", "2025-12-31", "2026-06-01", True),
        ("2026-04-16", "2026-06-01", "2026-06-01", True),
        ("2026-04-16", "2026-06-01", "2026-06-02", False),
        ("2026-04-16", "2027-01-10", "2027-02-01", False),
    ],
)
def test_the_methodology_default_runs_from_the_end_of_notice_to_the_report(
    tariffs, notice, report, bill_date, in_default
):
    terms = tariffs.access("sage-ct").methodology.on(day(bill_date))
    reports = [day(report)] if report else []
    assert (
        factors.in_methodology_default(
            terms, notices_sent=[day(notice)], reports_received=reports, bill_date=day(bill_date)
        )
        is in_default
    )
