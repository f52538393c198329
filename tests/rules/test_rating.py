from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffs.catalog import Catalog
from tariffs.errors import TariffError
from tariffs.rules.factors import ReportedValue
from tariffs.rules.mileage import Point
from tariffs.rules.pricing import AccountRates, EndOffice, price_group
from tariffs.rules.usage import BillFactors, CallTime, DayUsage, split_usage
from tariffs.vocabulary import Factor, Route, Traffic
from tests.support.telco import day

CATALOG = Catalog()
INTERSTATE = CATALOG.interstate("example-interstate")
MINUTE = 60_000
OFFICE = EndOffice(Point("OFFICE", 5498, 2895), "verizon-north", tandem=Point("TANDEM", 5527, 2873))


def usage(traffic, on="2026-08-03", route="tandem", **time):
    return DayUsage(day(on), "OFFICE", Traffic(traffic), Route(route), CallTime(calls=1, **time))


def split(code, *days, pvu_b=0, **reported):
    long_ago = day("2000-01-01")
    values = {
        Factor(name): ReportedValue(Factor(name), value, 1, long_ago, long_ago) for name, value in reported.items()
    }
    factors = BillFactors(day("2026-09-05"), values, pvu_b)
    return split_usage(days, tariff=CATALOG.access(code), interstate_tariff=INTERSTATE, factors=factors)


def priced(code, group, office=OFFICE):
    charges = price_group(group, office=office, rates=AccountRates(CATALOG.access(code), INTERSTATE))
    return {charge.element: charge.dollars for charge in charges if charge.jurisdiction == "intrastate"}


@pytest.mark.parametrize(("pvu_a", "voip"), [(40, 46), (0, 10), (100, 100)])
def test_the_filings_own_pvu_examples(pvu_a, voip):
    [group] = split(
        "granite-pa", usage("terminating", unknown_ms=100 * MINUTE), piu_terminating=0, pvu_a=pvu_a, pvu_b=10
    )
    assert (group.voip, group.intrastate) == (voip, 100 - voip)


def test_seconds_round_up_once_for_the_group_and_not_for_each_day():
    [group] = split(
        "granite-va", usage("originating", intrastate_ms=1), usage("originating", "2026-08-04", intrastate_ms=1)
    )
    assert group.minutes == 1


def test_only_connecticut_leaves_the_share_unrounded():
    third = usage("originating", interstate_ms=1000 * MINUTE, intrastate_ms=2000 * MINUTE)
    assert [split(code, third)[0].interstate for code in ("granite-pa", "sage-ct")] == [990, 1000]


def test_the_piu_is_reported_then_measured_then_the_default():
    terminating = usage("terminating", unknown_ms=MINUTE)
    originating = usage("originating", route="direct", interstate_ms=1, intrastate_ms=3, unknown_ms=99)

    def piu(*days, **reported):
        chosen = split("granite-pa", *days, **reported)[-1].piu
        return chosen.percent, chosen.source

    assert piu(terminating, originating, piu_terminating=0) == (0, "reported")
    assert piu(terminating, originating) == (25, "measured")
    assert piu(terminating) == (75, "default")
    assert piu(usage("toll_free", unknown_ms=MINUTE), originating) == (75, "default")


def test_calls_to_700_are_intrastate_only_under_a_default_piu():
    calls = usage("originating", presumed_ms=100 * MINUTE)
    assert split("sage-ct", calls)[0].interstate == 0
    assert split("sage-ct", calls, piu_originating=50)[0].interstate == 50


def test_a_month_is_cut_where_a_rate_or_the_pvus_reach_changes():
    def around(*days):
        groups = split("sage-ct", *(usage("originating", on, intrastate_ms=MINUTE) for on in days), pvu_b=100)
        return [(str(group.key.start), str(group.key.end), group.voip) for group in groups]

    assert around("2026-07-15", "2026-07-16") == [("2026-07-01", "2026-07-16", 1), ("2026-07-16", "2026-08-01", 1)]
    assert around("2011-12-28", "2011-12-29") == [("2011-12-01", "2011-12-29", 0), ("2011-12-29", "2012-01-01", 1)]


def test_the_billing_percent_covers_tandem_miles_but_not_host_miles():
    [group] = split("sage-ct", usage("originating", intrastate_ms=1000 * MINUTE))
    office = replace(OFFICE, host=Point("HOST", 5498, 2905), billing_percent=Decimal(50), tandem_count=2)
    dollars = priced("sage-ct", group, office)
    assert dollars["tandem_facility"] == Fraction("0.06")  # 1,000 × 12 miles × 50% × 0.00001
    assert dollars["host_remote_facility"] == Fraction("0.04")  # 1,000 × 4 miles × 0.00001
    assert dollars["tandem_switching"] == Fraction("2.75")


@pytest.mark.parametrize(
    ("calls", "office", "cause"),
    [
        (usage("toll_free", unknown_ms=MINUTE), replace(OFFICE, territory=""), "Set the territory of office OFFICE"),
        (usage("terminating", unknown_ms=MINUTE), replace(OFFICE, tandem=None), "has no tandem"),
        (usage("originating", "2021-06-30", intrastate_ms=MINUTE), OFFICE, "no rate for originating_access"),
    ],
)
def test_a_missing_rate_or_distance_is_an_error_and_never_zero(calls, office, cause):
    [group] = split("granite-pa", calls, piu_toll_free=0, piu_terminating=0)
    with pytest.raises(TariffError, match=cause):
        priced("granite-pa", group, office)


milliseconds, percents = st.integers(0, 10**9), st.integers(0, 100)


@given(
    st.sampled_from(["granite-pa", "granite-va", "sage-ct"]),
    st.sampled_from(Traffic),
    st.builds(CallTime, st.integers(1, 9999), milliseconds, milliseconds, milliseconds, milliseconds),
    st.dictionaries(st.sampled_from([factor.value for factor in Factor]), percents),
    percents,
)
def test_no_minute_or_query_is_lost_or_doubled(code, traffic, time, reported, pvu_b):
    [group] = split(code, replace(usage(traffic), time=time), pvu_b=pvu_b, **reported)
    assert min(group.interstate, group.intrastate, group.voip) >= 0
    assert group.interstate + group.intrastate + group.voip == group.minutes
    assert 0 <= group.minutes * MINUTE - time.total_ms < MINUTE
    assert group.interstate_queries + group.intrastate_queries == (time.calls if traffic == "toll_free" else 0)
