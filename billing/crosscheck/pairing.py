"""Decides which row of a carrier's file is which of our calls, in rounds from the surest to the least sure."""

from collections.abc import Collection

import polars as pl

from billing.crosscheck.matching import Tolerance, pair_calls

HALF_A_MINUTE_MS = 30_000
_NUMBERS = pl.struct("calling", "called").hash()
_NUMBERS_AND_DIRECTION = pl.struct("calling", "called", "direction").hash()
_CALLED = pl.col("called").hash()
_LASTED, _NO_CALLER = pl.col("duration_ms") > 0, pl.col("calling") == ""
_EVERY = pl.lit(True)


def lacks_seconds(calls: pl.DataFrame) -> bool:
    """As when a spreadsheet has saved them."""
    return 2 * calls["to_the_minute"].sum() > calls.height


def other_ends(unmatched: pl.DataFrame, matched: pl.DataFrame, tolerance: Tolerance) -> list[int]:
    """The ids of our unmatched calls that are a matched one, as recorded at its other end.

    A call between two of the company's customers is billed where it starts and where it ends, and a carrier may have
    one row for it. The two records start together, or end together where only one of them counts the ringing.
    """
    unmatched = unmatched.filter(~_NO_CALLER)
    matched = matched.join(unmatched, on=("calling", "called"), how="semi")
    # A call whose two ends are both matched accounts for no third record.
    whole = _pair_ends(matched.filter(direction="O"), matched.filter(direction="T"), tolerance)
    halves = matched.filter(~pl.col("id").is_in([*whole, *whole.values()]))
    return list(_pair_ends(unmatched, halves, tolerance))


def _pair_ends(left: pl.DataFrame, right: pl.DataFrame, tolerance: Tolerance) -> dict[int, int]:
    ends: dict[int, int] = {}
    start, originating = pl.col("start").dt.epoch("ms"), pl.col("direction") == "O"
    for at in (start + pl.col("duration_ms"), start):
        left, right = left.filter(~pl.col("id").is_in([*ends])), right.filter(~pl.col("id").is_in([*ends.values()]))
        if left.height and right.height:
            one, other = (
                side.with_columns(at=at, key=pl.struct("calling", "called", end=end).hash())
                for side, end in ((left, originating), (right, ~originating))
            )
            ends.update(pair_calls(one, other, tolerance).iter_rows())
    return ends


class Pairing:
    """Both sides have an `id`. `pairs` has ours as `our` and theirs as `their`; `ours` and `theirs` are the rest."""

    def __init__(self, ours: pl.DataFrame, theirs: pl.DataFrame, tolerance: Tolerance, zones: Collection[str]) -> None:
        # A start without seconds stands for its whole minute, so it is taken at the middle with that much more room.
        self._slack = HALF_A_MINUTE_MS * lacks_seconds(theirs)
        self.tolerance = Tolerance(tolerance.start_ms + self._slack, tolerance.duration_ms)
        self.pairs = pl.DataFrame(schema={"our": pl.UInt32, "their": pl.UInt32})
        columns = ("id", "calling", "called", "direction", "start", "duration_ms")
        self.ours = ours.select(*columns, "elsewhere", key=_NUMBERS, at=pl.col("start").dt.epoch("ms"))
        self.theirs = theirs.filter(~pl.col("repeat")).select(
            *columns, "twin", key=_NUMBERS, at=pl.col("start").dt.epoch("ms") + self._slack
        )
        first = ~pl.col("twin")
        # Both ends of one call may be ours, and then only the direction tells the two records apart.
        self._round(_LASTED, first & _LASTED & (pl.col("direction") != ""), key=_NUMBERS_AND_DIRECTION)
        # A failed attempt must not take the place of the call that followed it.
        self._round(_LASTED, first & _LASTED)
        self._round(_EVERY, first)
        self._round(_NO_CALLER, first, key=_CALLED)
        self._round(_EVERY, first & _NO_CALLER, key=_CALLED)
        for zone in sorted(zones):
            self._round_on_the_clock(zone, first)
        # Rows that read the same are two calls only if we have two such calls.
        self._round(_EVERY, ~first, same_length=True)
        for zone in sorted(zones):
            self._round_on_the_clock(zone, ~first, same_length=True)

    def _round(self, ours: pl.Expr, theirs: pl.Expr, *, same_length: bool = False, **instead: pl.Expr) -> None:
        left, right = self.ours.filter(ours), self.theirs.filter(theirs)
        if left.is_empty() or right.is_empty():
            return
        found = pair_calls(left.with_columns(**instead), right.with_columns(**instead), self.tolerance)
        if same_length:
            lengths = found.join(left.select(our="id", our_ms="duration_ms"), on="our").join(
                right.select(their="id", their_ms="duration_ms"), on="their"
            )
            alike = (pl.col("our_ms") - pl.col("their_ms")).abs() <= self.tolerance.duration_ms
            found = lengths.filter(alike).select("our", "their")
        self.pairs = pl.concat([self.pairs, found])
        self.ours = self.ours.filter(~pl.col("id").is_in(found["our"].implode()))
        self.theirs = self.theirs.filter(~pl.col("id").is_in(found["their"].implode()))

    def _round_on_the_clock(self, zone: str, theirs: pl.Expr, *, same_length: bool = False) -> None:
        """Either side may have written the hour that repeats in autumn without saying which of the two it was."""
        clock = pl.col("start").dt.convert_time_zone(zone).dt.replace_time_zone(None)
        earlier = clock.dt.replace_time_zone(zone, ambiguous="earliest").dt.epoch("ms") - pl.col("start").dt.epoch("ms")
        if any(side.select((earlier != 0).any()).item() for side in (self.ours, self.theirs)):
            self._round(_EVERY, theirs, same_length=same_length, at=pl.col("at") + earlier)
