"""Stands in for lost recordings, from what an office carried before."""

from dataclasses import astuple
from fractions import Fraction

from tariffs.rules.money import round_half_away
from tariffs.rules.usage import CallTime


def missing_time(*, earlier: CallTime, earlier_days: int, lost_days: int, recorded: CallTime) -> CallTime:
    """The daily average for the lost days, less what was recorded on them after all, in the earlier mix of calls."""
    expected_ms = Fraction(earlier.total_ms * lost_days, earlier_days)
    if expected_ms <= recorded.total_ms:
        return CallTime()
    return _scaled(earlier, (expected_ms - recorded.total_ms) / earlier.total_ms)


def spread_over_days(time: CallTime, days: int) -> list[CallTime]:
    """Evenly, and adding up exactly."""
    return [CallTime(*(part * (day + 1) // days - part * day // days for part in astuple(time))) for day in range(days)]


def _scaled(time: CallTime, factor: Fraction) -> CallTime:
    return CallTime(*(round_half_away(part * factor) for part in astuple(time)))
