"""A bill's change as one flat table, for a download."""

from collections.abc import Iterator, Sequence

from billing.reports.report import Cell, Column, Report, money_columns
from billing.trends.changes import BillChange
from tariffs.rules.changes.billed import Move, Split


def change_report(change: BillChange) -> Report:
    columns = [
        *map(Column, ("Kind", "End office", "Traffic", "Route", "Jurisdiction", "Charge")),
        *money_columns("Bill before", "Volume", "Factors", "Rates", "Other", "This bill"),
        Column("What moved"),
    ]
    return Report("Change", f"from {change.previous} to {change.invoice}", columns, list(_rows(change)))


def _figures(split: Split, moves: Sequence[Move]) -> list[Cell]:
    moved = "; ".join(f"{move.what}: {move.before} to {move.after}" for move in moves)
    return [split.before, split.volume, split.factors, split.rates, split.other, split.after, moved]


def _rows(change: BillChange) -> Iterator[list[Cell]]:
    for office in change.offices:
        for traffic in office.traffic:
            place = (office.clli, traffic.traffic.label, traffic.route.label)
            for each in traffic.elements:
                figures = _figures(each.split, [*traffic.moves, *each.moves])
                yield ["Usage", *place, each.jurisdiction.label, each.name, *figures]
    for call in change.calls:
        yield ["Calls", "", "", "", "", call.name, *_figures(call.split, call.moves)]
    for kind in change.other:
        for charge in kind.charges:
            jurisdiction = charge.jurisdiction.label if charge.jurisdiction else ""
            yield [kind.title, "", "", "", jurisdiction, charge.description, *_figures(charge.split, charge.moves)]
