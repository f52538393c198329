"""Pairs of bills from the real rating rules, over the months around the interstate rate's change of July 16."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from tariffs.rules.changes.billed import BilledGroup, BilledLine, Cause, Factors, Measure, Price, Split, quantities
from tariffs.rules.changes.usage import usage_changes
from tariffs.rules.factors import ReportedValue
from tariffs.rules.mileage import Point
from tariffs.rules.pricing import AccountRates, EndOffice, price_group
from tariffs.rules.usage import BillFactors, CallTime, DayUsage, split_usage
from tariffs.vocabulary import Factor, Route, Traffic, Unit

TODAY = date(2026, 12, 5)
_ms = st.one_of(st.just(0), st.integers(0, 10**10))
CALLS = st.lists(
    st.builds(
        DayUsage,
        day=st.sampled_from([date(2026, 1, 3), date(2026, 1, 20)]),
        end_office=st.sampled_from("AB"),
        traffic=st.sampled_from(Traffic),
        route=st.sampled_from(Route),
        time=st.builds(CallTime, st.integers(1, 10**4), _ms, _ms, _ms, _ms),
    ),
    max_size=6,
)
_percent = st.one_of(st.sampled_from([0, 100]), st.integers(0, 100))
REPORTED = st.fixed_dictionaries(dict.fromkeys(Factor, _percent))
ANY_FACTORS = st.dictionaries(st.sampled_from(Factor), _percent)
TARIFFS = st.sampled_from(["granite-pa", "granite-va", "sage-ct"])
MONTHS, SHARES = st.integers(6, 9), st.sampled_from([100, 37])


def billed(tariffs, code, calls, values, month, billing_percent=100, late=()):
    rates = AccountRates(tariffs.get(code), tariffs.interstate("example-interstate"))
    office = EndOffice(Point("A", 0, 0), "verizon-north", Point("T", 30, 40), billing_percent=Decimal(billing_percent))
    reported = {factor: ReportedValue(factor, percent, 1, TODAY, TODAY) for factor, percent in values.items()}
    days = [replace(each, day=each.day.replace(month=month)) for each in calls]
    for split in split_usage(
        [*days, *late],
        tariff=rates.tariff,
        interstate_tariff=rates.interstate_tariff,
        factors=BillFactors(TODAY, reported, 10),
    ):
        lines = {}
        for charge in price_group(split, office=office, rates=rates):
            price = Price(
                charge.rate, charge.transport and charge.transport.miles, charge.billing_percent, charge.tandems
            )
            measure = Measure(charge.jurisdiction, charge.unit is Unit.QUERY)
            lines.setdefault(measure, {})[charge.element] = BilledLine(charge.name, price, charge.cents)
        factors = Factors(
            split.piu.percent, split.piu.source, split.method, split.pvu.share if split.pvu else Fraction()
        )
        counts = (split.interstate, split.intrastate, split.voip, split.interstate_queries, split.intrastate_queries)
        yield BilledGroup(split.key, split.time, factors, quantities(*counts), lines)


def compared(old, new):
    old, new = list(old), list(new)
    changes = usage_changes(old, new)
    split = Split.total(each.split for each in changes)
    assert [split.before, split.after] == [
        sum(line.cents for group in side for lines in group.lines.values() for line in lines.values())
        for side in (old, new)
    ]
    assert all(Cause.FACTORS in {move.cause for move in each.moves} for each in changes if each.split.factors)
    return split


@given(TARIFFS, CALLS, CALLS, CALLS, ANY_FACTORS, ANY_FACTORS, MONTHS, SHARES)
def test_the_causes_always_add_up(tariffs, code, calls, other_calls, late, values, other_values, month, share):
    new = list(billed(tariffs, code, other_calls, other_values, month + 1, share, late))
    compared(billed(tariffs, code, calls, values, month), new)
    for group in new:
        assert group.factors.divide(group.time, group.minutes, group.queries) == group.quantities


@given(TARIFFS, CALLS, CALLS, CALLS, REPORTED, MONTHS, SHARES)
def test_factors_that_stay_are_zero(tariffs, code, calls, other_calls, late, values, month, share):
    new = billed(tariffs, code, other_calls, values, month + 1, share, late)
    assert compared(billed(tariffs, code, calls, values, month), new).factors == 0


@given(TARIFFS, CALLS, CALLS, CALLS, ANY_FACTORS, ANY_FACTORS)
def test_rates_that_stay_are_zero(tariffs, code, calls, other_calls, late, values, other_values):
    new = billed(tariffs, code, other_calls, other_values, 9, late=late)
    assert compared(billed(tariffs, code, calls, values, 8), new).rates == 0


@given(TARIFFS, CALLS, ANY_FACTORS, ANY_FACTORS, MONTHS, SHARES)
def test_the_same_calls_are_no_volume(tariffs, code, calls, values, other_values, month, share):
    new = billed(tariffs, code, calls, other_values, month + 1, share)
    assert compared(billed(tariffs, code, calls, values, month), new).volume == 0
