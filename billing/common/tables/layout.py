"""Finds the header row, and which cell holds which column."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from statistics import mode

import polars as pl

from billing.common.refusals import RefusedError

HEADER_WITHIN_LINES = 50
MOST_COLUMNS = 1000


@dataclass(frozen=True)
class Columns:
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    other_names: Mapping[str, str] = field(default_factory=dict)
    places: Mapping[str, int] = field(default_factory=dict)
    """For a table without a header: where each column is, counted from 0."""

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.required, *self.optional)

    def name_for(self, heading: str) -> str | None:
        return self._names_by_spelling.get(bare_heading(heading))

    @cached_property
    def _names_by_spelling(self) -> dict[str, str]:
        known = {} if self.places else {**{name: name for name in self.names}, **self.other_names}
        return {bare_heading(spelling): name for spelling, name in reversed(known.items())}


@dataclass(frozen=True)
class Table:
    chunks: Iterator[pl.DataFrame]
    """`line`, `problem` (null for a well-formed row) and each column. Blank rows are left out."""
    ignored_columns: tuple[str, ...]
    decimal_comma: bool = False
    thousands_comma: bool = False
    bytes_read: Callable[[], int] = int


@dataclass(frozen=True)
class Layout:
    columns: Columns
    header_line: int
    headings: Sequence[str]
    positions: Mapping[str, int]

    @property
    def width(self) -> int:
        return len(self.headings)

    @property
    def ignored_columns(self) -> tuple[str, ...]:
        used = set(self.positions.values())
        return tuple(text.strip() for place, text in enumerate(self.headings) if place not in used and text.strip())

    def name_cells(self, cells: pl.DataFrame, *, trim: bool = True) -> pl.DataFrame:
        """From `line`, `problem`, `field_0`… and one more field that holds whatever overflowed the header."""
        fields = [f"field_{place}" for place in range(self.width + 1)]
        cells = cells.with_columns(pl.col(fields).fill_null(""))
        if trim:
            cells = cells.with_columns(pl.col(fields).str.strip_chars())
        if (cells[fields[-1]] != "").any():
            too_many = (
                f"The row has more cells than the {'header' if self.header_line else 'first row'}'s {self.width}."
            )
            overflow = pl.when(pl.col(fields[-1]).str.contains(r"[^,;|\s]")).then(pl.lit(too_many))
            cells = cells.with_columns(problem=pl.coalesce("problem", overflow))
        filled = pl.any_horizontal(pl.col(fields[:-1]) != "")
        return cells.filter(filled | pl.col("problem").is_not_null()).select(
            pl.col("line").cast(pl.Int64),
            "problem",
            *(
                (pl.col(fields[self.positions[name]]) if name in self.positions else pl.lit("")).alias(name)
                for name in self.columns.names
            ),
        )


def bare_heading(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower())


def known_headings(row: Sequence[str], columns: Columns) -> int:
    return len({columns.name_for(cell) for cell in row} - {None})


def find_layout(first_rows: Sequence[Sequence[str]], columns: Columns) -> Layout:
    if not any(cell.strip() for row in first_rows for cell in row):
        raise RefusedError("The file is empty.")
    if max(map(len, first_rows)) > MOST_COLUMNS and columns.places:
        raise _too_wide()
    if columns.places:
        width = mode(len(row) for row in first_rows if row)  # Not the widest, which may be a row that has slipped.
        return Layout(columns, 0, [""] * max(width, max(columns.places.values()) + 1), columns.places)
    headings = max(first_rows, key=lambda row: known_headings(row, columns))
    if not known_headings(headings, columns):
        raise RefusedError(f"No header row was found. It must name these columns: {', '.join(columns.required)}.")
    if len(headings) > MOST_COLUMNS:
        raise _too_wide()
    line = first_rows.index(headings) + 1
    layout = Layout(columns, line, headings, _positions(headings, columns, line))
    _refuse_missing_columns(layout)
    for number, row in enumerate(first_rows[: line - 1], start=1):
        if sum(bool(cell.strip()) for cell in row) >= max(len(columns.required), 3):
            raise RefusedError(f"Line {number} looks like data, but the header is on line {line}. Put it first.")
    return layout


def _too_wide() -> RefusedError:
    return RefusedError(f"The table has more than {MOST_COLUMNS:,} columns.")


def _positions(headings: Sequence[str], columns: Columns, line: int) -> dict[str, int]:
    positions: dict[str, int] = {}
    for place, heading in enumerate(headings):
        name = columns.name_for(heading)
        if name in positions:
            raise RefusedError(f"The header on line {line} has the column {name} twice.")
        if name:
            positions[name] = place
    return positions


def _refuse_missing_columns(layout: Layout) -> None:
    header = f"The header on line {layout.header_line}"
    if missing := [name for name in layout.columns.required if name not in layout.positions]:
        raise RefusedError(f"{header} lacks these columns: {', '.join(missing)}.")
    # Ignoring a misspelt optional column would change the result without a word.
    absent = {bare_heading(name): name for name in layout.columns.optional if name not in layout.positions}
    for heading in layout.ignored_columns:
        if close := get_close_matches(bare_heading(heading), absent, n=1, cutoff=0.85):
            raise RefusedError(f"{header} has {heading!r}. Rename it to {absent[close[0]]}, or remove the column.")
