"""Lays out the PIU history as inline SVG."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from billing.audits.history import PiuMonth
from tariffs.vocabulary import Traffic

LEFT, RIGHT, TOP, BOTTOM = 64, 492, 12, 192
MOST_LABELS = 5


@dataclass(frozen=True)
class Point:
    x: int
    y: int
    title: str


@dataclass(frozen=True)
class Series:
    name: str
    points: list[Point]
    segments: list[tuple[Point, Point]]
    """A month without a value breaks the line."""


@dataclass(frozen=True)
class Chart:
    traffic: Traffic
    months: list[PiuMonth]
    series: list[Series]
    labels: list[tuple[int, str]]
    grid: list[tuple[int, int]]


def _y(percent: int) -> int:
    return BOTTOM - percent * (BOTTOM - TOP) // 100


def piu_charts(history: Sequence[PiuMonth]) -> list[Chart]:
    by_traffic = {traffic: [each for each in history if each.traffic is traffic] for traffic in Traffic}
    return [_chart(traffic, months) for traffic, months in by_traffic.items() if months]


def _chart(traffic: Traffic, months: list[PiuMonth]) -> Chart:
    counts = [each.month.year * 12 + each.month.month for each in months]
    span = counts[-1] - counts[0]
    xs = [LEFT + (count - counts[0]) * (RIGHT - LEFT) // span if span else (LEFT + RIGHT) // 2 for count in counts]
    series = []
    for name in ("reported", "measured"):
        points = [
            None
            if (percent := getattr(each, name)) is None
            else Point(x, _y(percent), f"{each.month:%B %Y}: {percent}% {name}")
            for x, each in zip(xs, months, strict=True)
        ]
        series.append(Series(name, [each for each in points if each], [(a, b) for a, b in pairwise(points) if a and b]))
    labels = [(x, f"{each.month:%b ’%y}") for x, each in zip(xs, months, strict=True)]
    return Chart(
        traffic,
        months,
        series,
        labels[:: -(-len(labels) // MOST_LABELS)],
        [(_y(each), each) for each in range(0, 101, 25)],
    )
