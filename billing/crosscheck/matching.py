"""Pairs two lists of calls one to one.

As many calls are paired as can be. Where there is a choice, a run of calls that agrees in order and length is paired
in order; otherwise the same start comes first, then an agreeing length, then the nearer start.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict, deque
from dataclasses import dataclass

import polars as pl

_NEAREST = 8
"""How many calls on each side of one are weighed against each other. More would make a crowd quadratic."""

Call = tuple[int, int]
"""Its start and its length."""


@dataclass(frozen=True)
class Tolerance:
    start_ms: int
    duration_ms: int


def pair_calls(ours: pl.DataFrame, theirs: pl.DataFrame, tolerance: Tolerance) -> pl.DataFrame:
    """Each side has `id`, `key`, `at` and `duration_ms`. Gives the ids of each pair, as `our` and `their`."""
    calls = _in_runs(ours, theirs, tolerance)
    left, right = (
        calls.filter(pl.col("ours") == side).with_columns(rank=pl.int_range(pl.len()) - _first_of_run())
        for side in (True, False)
    )
    in_order = left.join(right, on=("run", "rank"), suffix="_their")
    near = (pl.col("at") - pl.col("at_their")).abs() <= tolerance.start_ms
    alike = (pl.col("duration_ms") - pl.col("duration_ms_their")).abs() <= tolerance.duration_ms
    whole_run = 2 * (near & alike).sum().over("run") == pl.col("run_size")
    settled = in_order.filter((pl.col("run_size") == 2) | whole_run)
    crowded = in_order.join(settled, on="run", how="anti").select("run").unique()
    left, right = (side.join(crowded, on="run", how="semi", maintain_order="left") for side in (left, right))
    our_calls, their_calls = (side.select("at", "duration_ms").rows() for side in (left, right))
    partners = _Crowd(our_calls, their_calls, tolerance).paired()
    return pl.concat(
        [
            settled.select(our="id", their="id_their"),
            pl.DataFrame({"our": left["id"].gather([*partners.values()]), "their": right["id"].gather([*partners])}),
        ]
    )


def _first_of_run() -> pl.Expr:
    run = pl.col("run")
    return pl.when(run.ne_missing(run.shift())).then(pl.int_range(pl.len())).forward_fill()


def _in_runs(ours: pl.DataFrame, theirs: pl.DataFrame, tolerance: Tolerance) -> pl.DataFrame:
    """A run is the calls of one key that follow each other within the tolerance, so no pair spans two.

    `at` becomes a place on one line of time, on which the runs lie just out of each other's reach.
    """
    columns = ("id", "key", "at", "duration_ms")
    both = pl.concat([ours.select(*columns, ours=True), theirs.select(*columns, ours=False)])
    gap, apart = pl.col("at").diff(), tolerance.start_ms + 1
    step = pl.when(pl.col("key") == pl.col("key").shift()).then(gap.clip(upper_bound=apart)).otherwise(apart)
    return (
        both.sort("key", "at", "duration_ms", "id")
        .with_columns(at=step.cum_sum(), run=(step == apart).cum_sum())
        .with_columns(run_size=pl.len().over("run"))
        .filter(pl.col("run_size") > 1)
    )


class _Crowd:
    """Repeated calls between the same numbers, each side in order of start."""

    def __init__(self, ours: list[Call], theirs: list[Call], tolerance: Tolerance) -> None:
        self._ours, self._theirs, self._tolerance = ours, theirs, tolerance
        self._their_starts = [start for start, _ in theirs]
        self._our_of: dict[int, int] = {}
        self._their_of: dict[int, int] = {}

    def paired(self) -> dict[int, int]:
        """The place of our call, by the place of theirs."""
        self._pair_identical()
        self._pair_likeliest()
        self._pair_in_order()
        floor = 0
        for our in self._free()[0]:
            floor = self._make_room(our, floor)
        return self._our_of

    def _pair(self, our: int, their: int) -> None:
        self._our_of[their], self._their_of[our] = our, their

    def _free(self) -> tuple[list[int], list[int]]:
        return (
            [our for our in range(len(self._ours)) if our not in self._their_of],
            [their for their in range(len(self._theirs)) if their not in self._our_of],
        )

    def _pair_identical(self) -> None:
        waiting = defaultdict(list)
        for our in reversed(range(len(self._ours))):
            waiting[self._ours[our]].append(our)
        for their, call in enumerate(self._theirs):
            if same := waiting.get(call):
                self._pair(same.pop(), their)

    def _pair_likeliest(self) -> None:
        ours, theirs = self._free()
        calls, choices = [self._theirs[their] for their in theirs], []
        for our in ours:
            start, length = call = self._ours[our]
            middle = bisect_left(calls, call)
            for place in range(max(0, middle - _NEAREST), min(len(calls), middle + _NEAREST)):
                if (gap := abs(calls[place][0] - start)) <= self._tolerance.start_ms:
                    longer = abs(calls[place][1] - length)
                    choices.append((gap > 0, longer > self._tolerance.duration_ms, gap, longer, our, theirs[place]))
        for *_, our, their in sorted(choices):
            if our not in self._their_of and their not in self._our_of:
                self._pair(our, their)

    def _pair_in_order(self) -> None:
        ours, theirs = map(deque, self._free())
        while ours and theirs:
            gap = self._their_starts[theirs[0]] - self._ours[ours[0]][0]
            if abs(gap) <= self._tolerance.start_ms:
                self._pair(ours.popleft(), theirs.popleft())
            else:
                (ours if gap > 0 else theirs).popleft()

    def _within_reach(self, our: int, floor: int) -> tuple[int, int]:
        start, reach = self._ours[our][0], self._tolerance.start_ms
        starts = self._their_starts
        return bisect_left(starts, start - reach, floor), bisect_right(starts, start + reach, floor)

    def _make_room(self, first: int, floor: int) -> int:
        """Pairs this call by moving the fewest others along, if that can be done: the shortest augmenting path.

        What a search reaches is one stretch of their calls. When it fails, nothing up to the end of that stretch can
        help a later call, and that end is returned as the new floor.
        """
        low = high = self._within_reach(first, floor)[0]
        asking, wanted_by = deque([first]), {}
        while asking:
            our = asking.popleft()
            begin, end = self._within_reach(our, floor)
            for their in (*range(begin, low), *range(high, end)):
                wanted_by[their] = our
                if their not in self._our_of:
                    self._move_along(their, wanted_by)
                    return floor
                asking.append(self._our_of[their])
            low, high = min(low, begin), max(high, end)
        return high

    def _move_along(self, their: int | None, wanted_by: dict[int, int]) -> None:
        while their is not None:
            our = wanted_by[their]
            given_up = self._their_of.get(our)
            self._pair(our, their)
            their = given_up
