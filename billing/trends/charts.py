"""Lays a table out as stacked bars. Widths are percents, so the bars stretch with the page and the text does not."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from billing.trends.tables import NO_PLACE, Row, Series, Table, added_up

TOP, BOTTOM = 10, 200
MOST_MONTH_LABELS = 6
MOST_GRID_STEPS = 5
WIDEST_COLUMN = 14
MOST_BARS = 10
BAR_PITCH, BAR_HEIGHT, BAR_DROP = 42, 14, 20


@dataclass(frozen=True)
class Block:
    x: str
    y: str
    width: str
    height: str
    shade: int
    title: str


@dataclass(frozen=True)
class Text:
    x: str
    y: int
    words: str
    anchor: str = "middle"
    dx: int = 0


@dataclass(frozen=True)
class Chart:
    table: Table
    height: int
    blocks: list[Block]
    texts: list[Text]
    grid: list[int]
    zero: int | None = None
    """The height of the axis. Bars that lie on their side have none."""
    left_out: Row | None = None
    """Charges that belong to no place. As a bar, they would dwarf those that do."""

    @property
    def key(self) -> list[Series]:
        drawn = {each.shade for each in self.blocks}
        return [each for each in self.table.series if each.shade in drawn]


def chart_of(table: Table) -> Chart | None:
    if not table.series:
        return None
    return _columns(table) if table.rows[0].month else _bars(table)


def _extent(rows: list[Row]) -> tuple[int, int]:
    """Credits stack away from zero the other way."""
    return (
        min(sum(value for value in row.values if value < 0) for row in rows),
        max(sum(value for value in row.values if value > 0) for row in rows),
    )


def _stacked(table: Table, row: Row) -> Iterator[tuple[int, int, int, str]]:
    """Each part's lower end, size, shade and title."""
    above = below = 0
    for series, value in zip(table.series, row.values, strict=True):
        if value:
            title = f"{row.label}, {series.name}: {table.shown(value)}"
            yield above if value > 0 else below + value, abs(value), series.shade, title
            above, below = above + max(value, 0), below + min(value, 0)


def _round_step(span: int) -> int:
    steps: Iterator[int] = (each * 10**power for power in count() for each in (1, 2, 5))
    return next(step for step in steps if step * MOST_GRID_STEPS >= span)


def _tick(value: int, *, money: bool, step: int) -> str:
    size = abs(value) / (100 if money else 1)
    unit, suffix = next((each for each in ((10**9, "B"), (10**6, "M"), (10**3, "k")) if size >= each[0]), (1, ""))
    number = f"{size:.2f}" if money and step < 100 else f"{size / unit:g}{suffix}"
    return f"{'-' if value < 0 else ''}{'$' if money else ''}{number}"


def _columns(table: Table) -> Chart:
    least, most = _extent(table.rows)
    step = _round_step(most - least)
    ticks = range(least // step * step, most + step, step)
    scale, slot = (BOTTOM - TOP) / (ticks[-1] - ticks[0]), 100 / len(table.rows)
    width = min(slot * 0.7, WIDEST_COLUMN)

    def y(value: int) -> float:
        return BOTTOM - (value - ticks[0]) * scale

    blocks = [
        Block(
            f"{(at + 0.5) * slot - width / 2:.2f}%",
            f"{y(low + size):.1f}",
            f"{width:.2f}%",
            f"{size * scale:.1f}",
            shade,
            title,
        )
        for at, row in enumerate(table.rows)
        for low, size, shade, title in _stacked(table, row)
    ]
    texts = [Text("0", round(y(each)) + 4, _tick(each, money=table.money, step=step), "end", -8) for each in ticks]
    every, year = -(-len(table.rows) // MOST_MONTH_LABELS), ""
    for at in range((len(table.rows) - 1) % every, len(table.rows), every):
        month, its_year = table.rows[at].label.split()
        x = f"{(at + 0.5) * slot:.2f}%"
        texts += [Text(x, BOTTOM + 18, month), *([Text(x, BOTTOM + 33, its_year)] if its_year != year else [])]
        year = its_year
    return Chart(table, BOTTOM + 38, blocks, texts, [round(y(each)) for each in ticks], round(y(0)))


def _bars(table: Table) -> Chart | None:
    rows = [row for row in table.rows if row.label != NO_PLACE]
    if not rows:
        return None
    left_out = next((row for row in table.rows if row.label == NO_PLACE), None)
    if len(rows) > MOST_BARS:
        rest = rows[MOST_BARS - 1 :]
        rows = [*rows[: MOST_BARS - 1], added_up(f"{len(rest)} more, together", rest)]
    least, most = _extent(rows)
    scale, blocks, texts = 100 / (most - least), [], []
    for at, row in enumerate(rows):
        top = at * BAR_PITCH
        texts += [Text("0", top + 14, row.label, "start"), Text("100%", top + 14, table.shown(row.total), "end")]
        blocks += [
            Block(
                f"{(low - least) * scale:.2f}%",
                str(top + BAR_DROP),
                f"{size * scale:.2f}%",
                str(BAR_HEIGHT),
                shade,
                title,
            )
            for low, size, shade, title in _stacked(table, row)
        ]
    return Chart(table, len(rows) * BAR_PITCH - 4, blocks, texts, [], left_out=left_out)
