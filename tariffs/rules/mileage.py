"""Airline miles between V&H coordinates."""

from dataclasses import dataclass
from math import isqrt


@dataclass(frozen=True)
class Point:
    clli: str
    v: int
    h: int


def miles_between(one: Point, other: Point) -> int:
    """The least whole m for which 10 m² reaches the squared distance."""
    tenth_rounded_up = -(-((one.v - other.v) ** 2 + (one.h - other.h) ** 2) // 10)
    return isqrt(tenth_rounded_up - 1) + 1 if tenth_rounded_up else 0
