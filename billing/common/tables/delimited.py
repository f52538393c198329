"""Text tables with any usual separator, read in pieces of bounded size."""

import csv
from collections.abc import Iterator, Sequence
from pathlib import Path

import polars as pl

from billing.common.tables.blocks import (
    LIKE_ZLIB,
    LONGEST_LINE,
    MOST_LINES_IN_A_CELL,
    Blocks,
    first_lines,
    halves,
    open_text,
)
from billing.common.tables.layout import HEADER_WITHIN_LINES, Columns, Layout, Table, find_layout, known_headings

__all__ = ["LONGEST_LINE", "MOST_LINES_IN_A_CELL", "first_rows", "open_text", "read_delimited"]

BLOCK_CHARACTERS = 24_000_000
MOST_CELLS_AT_ONCE = 4_000_000

_SEPARATORS = ",;\t|"


def read_delimited(path: Path, columns: Columns) -> Table:
    separator, rows = first_rows(path, columns)
    layout = find_layout(rows, columns)
    blocks = Blocks(path, BLOCK_CHARACTERS, skip_lines=layout.header_line)
    return Table(
        _chunks(blocks, layout, separator),
        layout.ignored_columns,
        decimal_comma=separator == ";",
        thousands_comma=separator == ",",
        bytes_read=lambda: blocks.bytes_read,
    )


def first_rows(path: Path, columns: Columns) -> tuple[str, list[list[str]]]:
    """The separator that finds most headings, or else most cells, and the top of the file cut at it."""
    lines = first_lines(path, HEADER_WITHIN_LINES)
    readings = {
        separator: [next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) for line in lines]
        for separator in _SEPARATORS
    }

    def fit(separator: str) -> tuple[int, int]:
        rows = readings[separator]
        return max((known_headings(row, columns) for row in rows), default=0), sum(map(len, rows))

    separator = max(readings, key=fit)
    return separator, readings[separator]


def _chunks(blocks: Blocks, layout: Layout, separator: str) -> Iterator[pl.DataFrame]:
    first_line = layout.header_line + 1
    for block in blocks:
        trim = not block.isascii() or any(space in block for space in b" \t\v\f" if space != ord(separator))
        for cells, lines in _split(block, layout.width, separator):
            yield layout.name_cells(cells.with_columns(pl.col("line") + first_line), trim=trim or lines > cells.height)
            first_line += lines


def _split(block: bytes, width: int, separator: str) -> Iterator[tuple[pl.DataFrame, int]]:
    """Pieces with `line` counted from 0, `problem` and the fields, each with the number of lines that it covers."""
    most_lines = MOST_CELLS_AT_ONCE // width
    quoted = b'"' in block or block.startswith(LIKE_ZLIB)
    if not quoted and (cells := _split_regular(block, width, separator, most_lines)) is not None:
        yield cells, cells.height
    elif (lines := block.count(b"\n") + (not block.endswith(b"\n"))) > most_lines:
        for half in filter(None, halves(block)):
            yield from _split(half, width, separator)
    elif not quoted:
        yield _split_ragged(block, width, separator), lines
    else:
        regular = _split_regular(block, width, separator, most_lines) if _well_quoted(block, separator) else None
        yield _split_quoted(block.decode(), width, separator) if regular is None else regular, lines


def _split_regular(block: bytes, width: int, separator: str, most_lines: int) -> pl.DataFrame | None:
    """None when there are too many lines, or a row is far too wide."""
    try:
        cells = pl.read_csv(
            block,
            has_header=False,
            schema=_fields(width),
            separator=separator,
            quote_char='"' if b'"' in block else None,
            missing_columns="insert",
            empty_string_is_null=False,
            truncate_ragged_lines=False,
            n_rows=most_lines + 1,
        )
    except pl.exceptions.PolarsError:
        return None
    if cells.height > most_lines:
        return None
    return cells.rechunk().with_row_index("line").with_columns(problem=pl.lit(None, pl.String))


def _fields(width: int) -> dict[str, type[pl.String]]:
    return {f"field_{number}": pl.String for number in range(width + 1)}


def _well_quoted(block: bytes, separator: str) -> bool:
    """Polars' parser is only safe then: one stray quote makes it fail the file, or swallow the rows that follow."""
    between = rf"\x{ord(separator):02x}"
    cell = f'(?:"(?:[^"]|"")*"|[^"{between}]*)'
    return (
        not block.startswith(LIKE_ZLIB)
        and pl.read_lines(block).to_series().str.contains(f"^{cell}(?:{between}{cell})*$").all()
    )


def _split_ragged(block: bytes, width: int, separator: str) -> pl.DataFrame:
    lines = pl.read_lines(block, name="text", row_index_name="line")
    cells = pl.col("text").str.splitn(separator, width + 1).struct.unnest()
    return lines.select("line", cells, problem=pl.lit(None, pl.String))


def _split_quoted(block: str, width: int, separator: str) -> pl.DataFrame:
    lines = block.removesuffix("\n").split("\n")
    rows = []
    place = 0
    while place < len(lines):
        cells, used = _record_at(lines, place, width, separator)
        problem = None
        if cells is None:
            cells, problem = lines[place].split(separator), "A quotation mark in the row is not closed."
        padded = [*cells[:width], *[""] * (width - len(cells)), "".join(cells[width:])]
        rows.append((place, problem, *padded))
        place += used
    return pl.DataFrame(rows, schema={"line": pl.Int64, "problem": pl.String, **_fields(width)}, orient="row")


def _record_at(lines: Sequence[str], place: int, width: int, separator: str) -> tuple[list[str] | None, int]:
    """The cells of the record that starts at that line, and how many lines it takes."""
    if '"' not in lines[place]:
        return lines[place].split(separator), 1
    end = min(len(lines), place + MOST_LINES_IN_A_CELL)
    # The closing sentinel is only reached by a cell that never ends.
    following = (lines[number] + "\n" if number < end else "\0" for number in range(place, end + 1))
    reader = csv.reader(following, delimiter=separator, skipinitialspace=True)
    try:
        cells = next(reader)
    except csv.Error:
        return None, 1
    swallowed_rows = any("\n" in cell and cell.count(separator) >= width - 1 for cell in cells)
    if cells[-1].endswith("\0") or swallowed_rows:
        return None, 1
    return cells, reader.line_num
