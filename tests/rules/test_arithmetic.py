from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tariffs.rules.mileage import Point, miles_between
from tariffs.rules.money import as_cents, format_exact, format_money, round_to_cents
from tariffs.rules.payments import OpenBalance, allocate


@pytest.mark.parametrize(
    ("dollars", "cents"), [("0.005", 1), ("0.0049999", 0), ("0.025", 3), ("-0.025", -3), ("1.005", 101)]
)
def test_halves_round_away_from_zero(dollars, cents):
    assert round_to_cents(Fraction(dollars)) == cents


@pytest.mark.parametrize("dollars", ["1.005", "NaN", "Infinity"])
def test_an_entered_amount_is_never_rounded(dollars):
    with pytest.raises(ValueError, match="whole number of cents"):
        as_cents(Decimal(dollars))


def test_figures_are_shown_whole_or_marked_as_cut():
    assert format_money(-123456) == "-$1,234.56"
    assert format_exact(Fraction("1200")) == "1,200"
    assert format_exact(Fraction(1, 3), 4) == "0.3333…"


@pytest.mark.parametrize(
    ("one", "other", "miles"),
    [((5498, 2895), (5527, 2873), 12), ((4997, 1406), (5986, 3426), 712), ((1, 1), (1, 1), 0)],
)
def test_known_distances(one, other, miles):
    assert miles_between(Point("A", *one), Point("B", *other)) == miles


@given(st.integers(0, 10_000), st.integers(1, 10_000))
def test_miles_are_the_least_whole_number_that_reaches(v, h):
    miles = miles_between(Point("A", 0, 0), Point("B", v, h))
    assert 10 * (miles - 1) ** 2 < v * v + h * h <= 10 * miles**2


def test_a_payment_goes_to_the_named_bill_then_undisputed_then_disputed_balances():
    bills = [OpenBalance(1, 100, disputed_cents=40), OpenBalance(2, 100), OpenBalance(3, 100, disputed_cents=100)]
    assert allocate(130, bills, named_bill_ids=[3]) == {3: 100, 1: 30}
    assert allocate(170, bills) == {1: 70, 2: 100}
    assert allocate(999, bills) == {1: 100, 2: 100, 3: 100}


@given(
    st.integers(0, 2000), st.lists(st.tuples(st.integers(-50, 500), st.integers(0, 600)), max_size=6), st.integers(0, 6)
)
def test_a_payment_overpays_no_bill_and_leaves_credit_only_when_all_are_paid(cents, balances, named):
    bills = [OpenBalance(number, *balance) for number, balance in enumerate(balances)]
    applied = allocate(cents, bills, named_bill_ids=[named])
    assert all(0 < part <= bills[number].cents for number, part in applied.items())
    assert sum(applied.values()) == min(cents, sum(max(bill.cents, 0) for bill in bills))
