"""Trunks for busy-hour minutes, by Erlang B."""

from decimal import Decimal
from fractions import Fraction


def trunks_for(*, bhmc: int, blocking_percent: Decimal) -> int:
    """The fewest trunks that block no more than that percent of the busy hour's calls."""
    erlangs, blocking = Fraction(bhmc, 60), Fraction(blocking_percent) / 100
    # B(n) = A·B(n−1) / (n + A·B(n−1)), as blocked / offered. Plain integers: reducing each step would be slow.
    trunks, blocked, offered = 0, 1, 1
    while blocked * blocking.denominator > blocking.numerator * offered:
        trunks += 1
        blocked *= erlangs.numerator
        offered = blocked + trunks * erlangs.denominator * offered
    return trunks
