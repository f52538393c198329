"""Sets what a bill charges too little against what it charges too much, so that only the net is claimed.

Minutes that belong in another jurisdiction leave one line and join another. They are not free.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from itertools import accumulate, pairwise

from billing.crosscheck.models import CheckedLine


def net_cents_by_line(lines: Sequence[CheckedLine]) -> dict[int, int]:
    """Each overbilled line's part of what the whole bill is too high, by its id. None is above the line's difference.

    An underbilled line offsets those of its own group of calls first, then the other usage. Tax is already on the net.
    """
    left = {line.pk: line.difference_cents for line in lines}
    pools: tuple[Callable[[CheckedLine], Hashable], ...] = (lambda line: line.calls, lambda line: bool(line.calls))
    for pool_of in pools:
        members = defaultdict(list)
        for line in lines:
            members[pool_of(line)].append(line.pk)
        for ids in members.values():
            left.update(zip(ids, _netted([left[pk] for pk in ids]), strict=True))
    return {line.pk: max(0, left[line.pk]) for line in lines if line.difference_cents > 0}


def _netted(amounts: list[int]) -> list[int]:
    """Their sum, shared in proportion among those that have its sign. No cent is lost to rounding."""
    net = sum(amounts)
    running = [0, *accumulate(abs(cents) if cents * net > 0 else 0 for cents in amounts)]
    shares = [net * each // running[-1] if each else 0 for each in running]
    return [after - before for before, after in pairwise(shares)]
