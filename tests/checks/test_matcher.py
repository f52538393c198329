import random

import polars as pl
import pytest

from billing.crosscheck.matching import Tolerance, pair_calls


def paired(ours, theirs, start=5, length=1):
    """Each call is (key, start, length)."""
    schema = dict.fromkeys(("key", "at", "duration_ms"), pl.Int64)
    sides = (pl.DataFrame(calls, schema, orient="row").with_row_index("id") for calls in (ours, theirs))
    return sorted(pair_calls(*sides, Tolerance(start, length)).rows())


def most_pairs(ours, theirs, tolerance):
    """Kuhn's algorithm, on every possible pair."""
    taken = {}

    def place(our, seen):
        for their, call in enumerate(theirs):
            if their not in seen and call[0] == ours[our][0] and abs(call[1] - ours[our][1]) <= tolerance:
                seen.add(their)
                if their not in taken or place(taken[their], seen):
                    taken[their] = our
                    return True
        return False

    return sum(place(our, set()) for our in range(len(ours)))


@pytest.mark.parametrize("tolerance", [0, 1, 3, 8])
def test_pairs_are_one_to_one_within_tolerance_and_as_many_as_can_be(tolerance):
    chance = random.Random(tolerance)
    cases = [
        [[(key, chance.randrange(span), chance.randrange(6)) for _ in range(chance.randrange(25))] for _ in "ot"]
        for key, span in enumerate(chance.choices([3, 15, 60, 150], k=400))
    ]
    ours, theirs = ([call for case in cases for call in case[side]] for side in (0, 1))
    chance.shuffle(theirs)

    pairs = paired(ours, theirs, tolerance)

    assert len({our for our, _ in pairs}) == len({their for _, their in pairs}) == len(pairs)
    assert all(ours[o][0] == theirs[t][0] and abs(ours[o][1] - theirs[t][1]) <= tolerance for o, t in pairs)
    assert len(pairs) == sum(most_pairs(*case, tolerance) for case in cases)


def test_any_part_of_our_own_calls_pairs_with_itself():
    chance = random.Random(1)
    ours = [(chance.randrange(40), chance.randrange(60), 10 * length) for length in range(2000)]
    theirs = chance.sample(ours, 1500)

    assert sorted(ours[our] for our, their in paired(ours, theirs) if ours[our] == theirs[their]) == sorted(theirs)


@pytest.mark.parametrize(
    ("ours", "theirs", "pairs"),
    [
        pytest.param([(0, 60), (3, 90)], [(3, 70)], [(1, 0)], id="the same start comes first"),
        pytest.param([(0, 60), (3, 90)], [(2, 60)], [(0, 0)], id="then an agreeing length"),
        pytest.param([(0, 60), (3, 90)], [(2, 70)], [(1, 0)], id="then the nearer start"),
        pytest.param([(0, 60), (5, 70)], [(5, 80), (10, 90)], [(0, 0), (1, 1)], id="but never at the cost of a pair"),
        pytest.param([(0, 10), (2, 500)], [(2, 10), (4, 500)], [(0, 0), (1, 1)], id="a fast clock keeps the order"),
        pytest.param([(0, 60)], [(6, 60)], [], id="just out of reach"),
        pytest.param([], [(6, 60)], [], id="nothing to pair"),
    ],
)
def test_choices(ours, theirs, pairs):
    assert paired([(1, *call) for call in ours], [(1, *call) for call in theirs]) == pairs


def test_a_crowd_in_one_second_is_paired():
    assert len(paired([(1, 0, 7 * n) for n in range(5000)], [(1, 1, 3 * n) for n in range(5001)])) == 5000
