from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffs.catalog import Catalog
from tariffs.rules import charges, interest, outages
from tariffs.rules.late_charges import LateBill, accrue, late_factor
from tariffs.rules.outages import Outage
from tariffs.rules.payments import Paid

DAY = date(2026, 1, 1)
NEW_YORK = ZoneInfo("America/New_York")
PA, VA, CT = (Catalog().access(code) for code in ("granite-pa", "granite-va", "sage-ct"))


def after(days):
    return DAY + timedelta(days=days)


@pytest.mark.parametrize(
    ("first", "last", "parts"),
    [
        ("2026-02-01", "2026-02-28", ["1"]),
        ("2026-02-02", "2026-02-28", ["9/10"]),
        ("2026-01-02", "2026-01-31", ["1"]),
        ("2026-01-31", "2026-03-01", ["1/30", "1", "1/30"]),
        ("2026-04-01", "2026-04-30", []),
    ],
)
def test_a_whole_month_is_one_and_part_of_one_is_thirtieths(first, last, parts):
    served = charges.served_months(
        first_day=date.fromisoformat(first), last_day=date.fromisoformat(last), through_month=date(2026, 3, 1)
    )
    assert [str(month.part) for month in served] == parts


@pytest.mark.parametrize(
    ("tariff", "changes", "days", "factor"),
    [
        (PA, {}, 0, 0),
        (PA, {}, 10, Fraction(5, 1000)),
        (PA, {"whole_months": True}, 30, Fraction(15, 1000)),
        (PA, {"whole_months": True}, 31, Fraction(3, 100)),
        (PA, {"legal_maximum_percent": Decimal(1)}, 60, Fraction(2, 100)),
        (VA, {}, 400, Fraction(15, 1000)),
        (CT, {}, 2, Fraction("0.00100025")),
    ],
)
def test_late_factors(tariff, changes, days, factor):
    assert late_factor(tariff.late_charge.on(DAY).model_copy(update=changes), days) == factor


def test_payments_fill_the_base_in_date_order_and_the_rest_runs_to_today():
    bill = LateBill(
        DAY,
        110_000,
        late_charge_cents=4_000,
        disputed_cents=6_000,
        payments=[Paid(after(10), 30_000), Paid(DAY, 50_000)],
    )
    accrual = accrue(PA.late_charge.on(DAY), bill, on=after(40))
    assert [(each.cents, each.days_late) for each in accrual.slices] == [(50_000, 0), (30_000, 10), (20_000, 40)]
    assert accrual.cents == 150 + 400


@given(
    st.sampled_from([PA, VA, CT]),
    st.integers(-500, 10**7),
    st.lists(st.tuples(st.integers(-30, 90), st.integers(1, 10**6)), max_size=5),
)
def test_a_further_payment_never_raises_a_late_charge(tariff, cents, paid):
    payments = [Paid(after(days), part) for days, part in paid]
    accrued = [
        accrue(tariff.late_charge.on(DAY), LateBill(DAY, cents, payments=payments[:n]), on=after(90)).cents
        for n in range(len(paid) + 1)
    ]
    assert accrued == sorted(accrued, reverse=True)
    assert accrued[-1] >= 0


@pytest.mark.parametrize(("days", "factor"), [(30, "0"), (31, "0.0155075"), (75, "0.0379516875")])
def test_refund_interest_compounds_monthly_after_thirty_free_days(days, factor):
    assert interest.refund_factor(PA.disputes.on(DAY).interest, Fraction("1.5"), days) == Fraction(factor)


def test_each_decision_frees_the_latest_money_then_left_on_the_bill():
    slices = interest.overpaid_slices(
        CT.disputes.on(DAY).interest,
        Fraction("0.05"),
        excess_cents=450,
        payments=[Paid(DAY, 600), Paid(after(5), 200)],
        reductions=[interest.Reduction(after(10), 300, True), interest.Reduction(after(20), 350, True)],
        bill_date=after(30),
    )
    assert [(each.cents, each.days) for each in slices] == [(100, 5), (100, 15), (250, 20)]


@pytest.mark.parametrize(("index", "percent"), [("0.27", "1.5"), ("2.249", "2.2"), ("2.25", "2.3")])
def test_connecticuts_deposit_index_is_rounded_and_has_a_floor(index, percent):
    assert interest.deposit_percent(CT.deposit.on(DAY), Decimal(index)) == Decimal(percent)


@pytest.mark.parametrize(
    ("minutes", "days"),
    [
        (14, "0"), (15, "0.1"), (179, "0.1"), (180, "0.2"), (360, "0.4"), (540, "0.6"), (720, "0.8"), (900, "1"),
        (1440, "1"), (1441, "1.2"), (1620, "1.2"), (1621, "1.4"), (2880, "2"), (2881, "2.2"), (4320, "3"),
        (5759, "3"), (5760, "5"), (7200, "7"),
    ],
)  # fmt: skip
def test_the_outage_schedule(minutes, days):
    assert outages.scheduled_days(PA.outages.on(DAY).schedule, Fraction(minutes, 60)) == Fraction(days)


def credits(tariff, *spans, monthly=3000):
    zero = datetime(2026, 1, 5, 12, tzinfo=UTC)
    claimed = [Outage(zero + timedelta(hours=start), zero + timedelta(hours=start + hours)) for start, hours in spans]
    return outages.outage_credits(
        tariff.outages.on(DAY), claimed, zone=NEW_YORK, monthly_dollars=lambda _: Fraction(monthly)
    )


@pytest.mark.parametrize(
    ("tariff", "spans", "cents"),
    [
        (PA, [(0, 2), (23, 5)], [4_000]),
        (PA, [(0, 2), (25, 5)], [1_000, 2_000]),
        (PA, [(0, 0.2), (1, 2.9)], [0, 1_000]),
        (PA, [(0, 400), (401, 100)], [290_000, 10_000]),
        (CT, [(0, 5), (6, 5)], [0, 0]),
        (CT, [(0, 8.5)], [3_542]),
    ],
)
def test_outages_combine_and_a_month_earns_at_most_its_charge(tariff, spans, cents):
    assert [credit.cents for credit in credits(tariff, *spans)] == cents


def test_connecticut_pays_only_credits_above_a_dollar():
    assert [credits(CT, (0, 8), monthly=monthly)[0].cents for monthly in (90, 91)] == [0, 101]


def test_an_outage_across_a_clock_change_has_its_real_length():
    assert Outage(datetime(2026, 11, 1, 0, tzinfo=NEW_YORK), datetime(2026, 11, 1, 7, tzinfo=NEW_YORK)).hours == 8


@pytest.mark.parametrize(
    ("tariff", "spans", "earned"),
    [
        (PA, [(0, 8)], True),
        (PA, [(0, 7.9)], False),
        (PA, [(0, 7), (100, 7)], True),
        (PA, [(0, 7), (24 * 366, 7)], False),
        (CT, [(0, 100)], False),
    ],
)
def test_the_right_to_cancel(tariff, spans, earned):
    assert outages.earns_right_to_cancel(tariff.outages.on(DAY), credits(tariff, *spans)) is earned
