"""Bills the later bill's calls twice more: at the earlier factors and rates, then at its own factors and those rates.

Each of the four totals is a sum of lines rounded as on a bill, so the three steps between them add up exactly, and a
step that changes nothing is zero. Only what the two bills print is used, so the answer never changes.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from tariffs.rules.calendar import month_of
from tariffs.rules.changes.billed import BilledGroup, BilledLine, Factors, Measure, Move, Price, Split
from tariffs.rules.changes.wording import Repriced, factor_moves, rate_moves, volume_moves
from tariffs.rules.money import round_to_cents
from tariffs.rules.usage import CallTime
from tariffs.vocabulary import Jurisdiction, Route, Traffic

Charge = tuple[Measure, str]
_SAME_RATES = {
    Measure(Jurisdiction.INTERSTATE): Measure(Jurisdiction.VOIP),
    Measure(Jurisdiction.VOIP): Measure(Jurisdiction.INTERSTATE),
}


@dataclass(frozen=True)
class ElementChange:
    jurisdiction: Jurisdiction
    element: str
    name: str
    split: Split
    moves: list[Move]


@dataclass(frozen=True)
class TrafficChange:
    """One end office's calls of one kind and route."""

    end_office: str
    traffic: Traffic
    route: Route
    minutes_before: int
    minutes_after: int
    only_recut: bool
    """The calls are the same, but one of the bills cut their month in two."""
    elements: list[ElementChange]
    moves: list[Move]

    @property
    def split(self) -> Split:
        return Split.total(each.split for each in self.elements)


@dataclass(frozen=True)
class _Tariffed:
    """What some groups charged for one measure."""

    weighted: Sequence[tuple[int, Mapping[str, BilledLine]]]

    @property
    def elements(self) -> set[str]:
        return {element for _, lines in self.weighted for element in lines}

    def prices(self, element: str) -> list[Price | None]:
        return [lines[element].price if element in lines else None for _, lines in self.weighted]

    def each(self, element: str) -> Fraction:
        """Where the rate changed within the month, the average that was paid."""
        paid = sum(
            (count * lines[element].price.each for count, lines in self.weighted if element in lines), Fraction()
        )
        return paid / sum(count for count, _ in self.weighted)


def usage_changes(before: Iterable[BilledGroup], after: Iterable[BilledGroup]) -> list[TrafficChange]:
    sides: dict[tuple[str, Traffic, Route], tuple[list[BilledGroup], list[BilledGroup]]] = defaultdict(lambda: ([], []))
    for side, groups in enumerate((before, after)):
        for group in groups:
            sides[group.key.end_office, group.key.traffic, group.key.route][side].append(group)
    changes = [_traffic_change(old, new) for _, (old, new) in sorted(sides.items())]
    any_rate_moved = any(element.moves for change in changes for element in change.elements)
    return [_regrouped(change, any_rate_moved) if change.only_recut else change for change in changes]


class _Rebilled:
    """The two bills in between, for one office's calls of one kind and route."""

    def __init__(self) -> None:
        self.at_old_factors: Counter[Charge] = Counter()
        self.at_new_factors: Counter[Charge] = Counter()
        self.refactored: list[tuple[Factors, Factors]] = []
        self.repriced: dict[Charge, list[Repriced]] = defaultdict(list)

    def add(self, group: BilledGroup, old: Sequence[BilledGroup]) -> None:
        factors, earlier = _factors_before(group, old), _rated_before(group, old)
        rates = {
            measure: shown
            for measure in group.quantities
            if (shown := _tariffed(measure, earlier) or _tariffed(measure, [group]))
        }
        divided = group.quantities
        if factors != group.factors:
            otherwise = factors.divide(group.time, group.minutes, group.queries)
            # Unless neither bill has a price for what the earlier factors would make of these calls.
            if otherwise != divided and all(measure in rates for measure, count in otherwise.items() if count):
                divided = otherwise
                self.refactored.append((factors, group.factors))
        for measure, tariffed in rates.items():
            own, count = group.lines.get(measure, {}), group.quantities[measure]
            for element in {*tariffed.elements, *own}:
                each, charge = tariffed.each(element), (measure, element)
                self.at_old_factors[charge] += round_to_cents(divided[measure] * each)
                self.at_new_factors[charge] += round_to_cents(count * each)
                price = own[element].price if element in own else None
                if count and each != (price.each if price else 0):
                    self.repriced[charge].append(Repriced(tariffed.prices(element), price, group.key.start))


def _traffic_change(old: Sequence[BilledGroup], new: Sequence[BilledGroup]) -> TrafficChange:
    before, after, between = _billed(old), _billed(new), _Rebilled()
    for group in new:
        between.add(group, old)
    names = {code: line.name for group in (*old, *new) for each in group.lines.values() for code, line in each.items()}
    elements = []
    for charge in sorted({*before, *after, *+between.at_old_factors, *+between.at_new_factors}):
        totals = (before[charge], between.at_old_factors[charge], between.at_new_factors[charge], after[charge])
        split = Split(before[charge], *(later - earlier for earlier, later in pairwise(totals)))
        measure, code = charge
        elements.append(
            ElementChange(measure.jurisdiction, code, names[code], split, rate_moves(between.repriced[charge]))
        )
    key = (*old, *new)[0].key
    return TrafficChange(
        key.end_office,
        key.traffic,
        key.route,
        sum(group.minutes for group in old),
        sum(group.minutes for group in new),
        _calls(old) == _calls(new) and any(each.key.start.day > 1 or each.key.end.day > 1 for each in (*old, *new)),
        elements,
        [*volume_moves(old, new), *factor_moves(key.traffic, between.refactored)],
    )


def _billed(groups: Iterable[BilledGroup]) -> Counter[Charge]:
    cents: Counter[Charge] = Counter()
    for group in groups:
        for measure, lines in group.lines.items():
            for element, line in lines.items():
                cents[measure, element] += line.cents
    return cents


def _calls(groups: Sequence[BilledGroup]) -> dict[tuple[str, str], CallTime]:
    """All that a charge depends on besides factors and rates."""
    calls: dict[tuple[str, str], CallTime] = defaultdict(CallTime)
    for group in groups:
        calls[group.key.period, group.key.lata] += replace(group.time, calls=group.queries)
    return calls


def _alike(group: BilledGroup, groups: list[BilledGroup]) -> list[BilledGroup]:
    """Those of its time period and LATA class, and recorded or estimated as it is, as far as there are any."""
    groups = [
        each for each in groups if (each.key.period, each.key.lata) == (group.key.period, group.key.lata)
    ] or groups
    return [each for each in groups if each.key.estimated == group.key.estimated] or groups


def _same_days(group: BilledGroup, old: Sequence[BilledGroup]) -> list[BilledGroup]:
    return [each for each in old if each.key.start <= group.key.start < each.key.end]


def _last_month(old: Sequence[BilledGroup]) -> list[BilledGroup]:
    month = max((month_of(each.key.start) for each in old), default=None)
    return [each for each in old if month_of(each.key.start) == month]


def _rated_before(group: BilledGroup, old: Sequence[BilledGroup]) -> list[BilledGroup]:
    """Late calls take the rates of their own day, which is no change of rate."""
    latest = _last_month(old)
    late = any(month_of(group.key.start) <= each.key.start for each in latest)
    return _alike(group, _same_days(group, old) if late else latest)


def _factors_before(group: BilledGroup, old: Sequence[BilledGroup]) -> Factors:
    earlier = _alike(group, _same_days(group, old) or _last_month(old))
    if not earlier:
        return group.factors
    # Groups of one month differ in PVU only where its reach changed within it.
    weights = [(each.minutes or 1, each.factors.pvu) for each in earlier]
    pvu = sum((count * share for count, share in weights), Fraction()) / sum(count for count, _ in weights)
    return replace(earlier[-1].factors, pvu=pvu)


def _tariffed(measure: Measure, groups: Sequence[BilledGroup]) -> _Tariffed | None:
    """None where the groups had nothing that would show the price."""
    for shown in (measure, _SAME_RATES.get(measure, measure)):
        if weighted := [
            (each.quantities[shown], each.lines.get(shown, {})) for each in groups if each.quantities[shown]
        ]:
            return _Tariffed(weighted)
    return None


def _regrouped(change: TrafficChange, any_rate_moved: bool) -> TrafficChange:
    """The same calls round otherwise once a month is cut in two. That belongs to what cut it, and not to volume."""

    def moved(split: Split) -> Split:
        if change.split.factors and not any_rate_moved:
            return replace(split, volume=0, factors=split.factors + split.volume)
        return replace(split, volume=0, rates=split.rates + split.volume)

    return replace(change, elements=[replace(each, split=moved(each.split)) for each in change.elements])
