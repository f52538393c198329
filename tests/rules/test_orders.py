from decimal import Decimal
from fractions import Fraction
from math import factorial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffs.rules import orders
from tariffs.rules.erlang import trunks_for
from tariffs.rules.money import round_to_cents
from tariffs.rules.termination import present_value, remaining_months
from tests.support.telco import day

TODAY = day("2026-09-01")


@pytest.mark.parametrize(
    ("bhmc", "percent", "trunks"),
    [(1, "2", 1), (60, "1", 5), (600, "1", 18), (720, "1", 20), (600, "5", 15), (6000, "1", 117)],
)
def test_busy_hour_minutes_become_the_trunks_of_the_erlang_b_tables(bhmc, percent, trunks):
    assert trunks_for(bhmc=bhmc, blocking_percent=Decimal(percent)) == trunks


@given(st.integers(1, 2000), st.integers(1, 2000))
def test_those_are_the_fewest_trunks_by_the_closed_formula(bhmc, hundredths):
    def blocking(trunks):
        terms = [Fraction(bhmc, 60) ** n / factorial(n) for n in range(trunks + 1)]
        return terms[-1] / sum(terms)

    trunks = trunks_for(bhmc=bhmc, blocking_percent=Decimal(hundredths) / 100)
    assert blocking(trunks) <= Fraction(hundredths, 10_000) < blocking(trunks - 1)


@pytest.mark.parametrize(
    ("code", "gained", "dollars"),
    [("granite-pa", 10, 200), ("granite-va", 20, 300), ("granite-pa", 0, 0), ("sage-ct", 10, 0)],
)
def test_expediting_600_dollars_of_a_30_day_order(tariffs, code, gained, dollars):
    assert (
        600 * orders.expedite_part(tariffs.access(code).ordering.on(TODAY), standard_days=30, days_gained=gained)
        == dollars
    )


@pytest.mark.parametrize(("percent", "cents"), [(6, 1_161_893), (0, 1_200_000)])
def test_twelve_months_of_1000_dollars(percent, cents):
    assert round_to_cents(present_value([Fraction(1000)] * 12, Decimal(percent))) == cents


@pytest.mark.parametrize(
    ("last_day", "term_ends", "parts"),
    [
        ("2026-08-31", "2026-10-31", [1, 1]),
        ("2026-08-15", "2026-09-30", [1, Fraction(1, 2)]),
        ("2027-01-30", "2027-02-27", [1]),
        ("2026-08-31", "2026-08-31", []),
    ],
)
def test_the_rest_of_a_term_is_counted_from_the_day_after_service_ends(last_day, term_ends, parts):
    assert [part for _, part in remaining_months(last_day=day(last_day), term_last_day=day(term_ends))] == parts


@pytest.mark.parametrize(("bhmc", "advance"), [(720, True), (719, False)])
def test_720_busy_hour_minutes_make_an_advance_order_with_only_20_trunks(tariffs, bhmc, advance):
    order = {"ordered": TODAY, "trunks": 20, "ss7": False, "wanted": day("2027-09-01"), "bhmc": bhmc}
    if advance:
        assert orders.schedule_order(tariffs.access("granite-pa"), **order).interval == "advance"
    else:
        with pytest.raises(orders.DateNotOfferedError):
            orders.schedule_order(tariffs.access("granite-pa"), **order)


@pytest.mark.parametrize(("served", "by"), [(False, "2027-03-01"), (True, "2026-11-30")])
def test_first_service_in_a_lata(tariffs, served, by):
    assert orders.first_service_by(
        tariffs.access("granite-va").ordering.on(TODAY), ordered=TODAY, has_trunks_in_lata=served
    ) == day(by)
