"""Text tables: any usual encoding, separator and line ending, read in blocks of bounded size."""

import csv
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TextIO

import polars as pl

from billing.common.refusals import RefusedError
from billing.common.tables.layout import HEADER_WITHIN_LINES, Columns, Layout, Table, find_layout, known_headings
from tariffs.decoding import codec_for

BLOCK_CHARACTERS = 24_000_000
LONGEST_LINE = 100_000
MOST_LINES_IN_A_CELL = 100

_SEPARATORS = ",;\t|"


def read_delimited(path: Path, columns: Columns) -> Table:
    with open_text(path) as file:
        first_lines = [_read_line(file) for _ in range(HEADER_WITHIN_LINES)]
    readings = {
        separator: [next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) for line in first_lines]
        for separator in _SEPARATORS
    }
    separator = max(readings, key=lambda each: max(known_headings(row, columns) for row in readings[each]))
    layout = find_layout(readings[separator], columns)
    return Table(_chunks(path, layout, separator), layout.ignored_columns, decimal_comma=separator == ";")


def open_text(path: Path) -> TextIO:
    with path.open("rb") as file:
        encoding, errors = codec_for(file.read(4096))
    return path.open(encoding=encoding, errors=errors)


def _read_line(file: TextIO) -> str:
    line = file.readline(LONGEST_LINE)
    if len(line) == LONGEST_LINE:
        raise RefusedError(f"The file has a line of {LONGEST_LINE:,} characters or more, so it is not a table.")
    return line


def _chunks(path: Path, layout: Layout, separator: str) -> Iterator[pl.DataFrame]:
    with open_text(path) as file:
        for _ in range(layout.header_line):
            _read_line(file)
        first_line = layout.header_line + 1
        while block := _read_block(file):
            split = _split_plain if _quotes_hide_nothing(block, separator) else _split_quoted
            yield layout.name_cells(split(block, first_line, layout.width, separator))
            first_line += block.count("\n")


def _read_block(file: TextIO) -> str:
    """Whole lines, and not stopping inside a quoted cell."""
    lines = [file.read(BLOCK_CHARACTERS) + _read_line(file)]
    quotes = lines[0].count('"')
    while quotes % 2 and lines[-1] and len(lines) <= MOST_LINES_IN_A_CELL:
        lines.append(_read_line(file))
        quotes += lines[-1].count('"')
    # NUL cannot be stored in PostgreSQL; a byte-order mark turns up mid-file when files are joined;
    # old DOS programs end a file with Ctrl-Z.
    return "".join(lines).replace("\0", "\ufffd").replace("\ufeff", "").removesuffix("\x1a")


def _quotes_hide_nothing(block: str, separator: str) -> bool:
    """True when no quoted cell holds a separator, a quote or a line break, so the quotes can simply go."""
    if '"' not in block:
        return True
    between = rf"\x{ord(separator):02x}"
    cell = f'(?:"[^"{between}]*"|[^"{between}]*)'
    return pl.read_lines(block.encode()).to_series().str.contains(f"^{cell}(?:{between}{cell})*$").all()


def _split_plain(block: str, first_line: int, width: int, separator: str) -> pl.DataFrame:
    lines = pl.read_lines(
        block.replace('"', "").encode(), name="text", row_index_name="line", row_index_offset=first_line
    )
    cells = pl.col("text").str.splitn(separator, width + 1).struct.unnest()
    return lines.select("line", cells, problem=pl.lit(None, pl.String))


def _split_quoted(block: str, first_line: int, width: int, separator: str) -> pl.DataFrame:
    # Not Polars' own parser: one stray quote makes it fail the file, or swallow the rows that follow.
    lines = block.split("\n")
    rows = []
    place = 0
    while place < len(lines):
        cells, used = _record_at(lines, place, width, separator)
        problem = None
        if cells is None:
            cells, problem = lines[place].split(separator), "A quotation mark in the row is not closed."
        padded = [*cells[:width], *[""] * (width - len(cells)), "".join(cells[width:])]
        rows.append((first_line + place, problem, *padded))
        place += used
    fields = {f"field_{number}": pl.String for number in range(width + 1)}
    return pl.DataFrame(rows, schema={"line": pl.Int64, "problem": pl.String, **fields}, orient="row")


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
