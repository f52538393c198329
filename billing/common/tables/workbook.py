"""Excel workbooks, read as the text that their cells hold."""

import zipfile
import zlib
from pathlib import Path

import fastexcel
import polars as pl

from billing.common.refusals import RefusedError
from billing.common.tables.layout import HEADER_WITHIN_LINES, Columns, Table, find_layout, known_headings
from billing.common.tables.workbook_size import MOST_UNPACKED_BYTES, refuse_if_too_large

__all__ = ["MOST_UNPACKED_BYTES", "read_workbook", "sheet_with"]

ROWS_AT_ONCE = 100_000


def read_workbook(path: Path, columns: Columns, most_bytes: int = MOST_UNPACKED_BYTES) -> Table:
    sheet = sheet_with(path, columns, most_bytes)
    layout = find_layout(_top(sheet), columns)
    cells = (
        sheet.rename({column: f"field_{place}" for place, column in enumerate(sheet.columns)})
        .with_row_index("line", offset=1)
        .with_columns(
            *(pl.lit("").alias(f"field_{place}") for place in range(sheet.width, layout.width + 1)),
            problem=pl.lit(None, pl.String),
        )
        .slice(layout.header_line)
    )
    return Table(map(layout.name_cells, cells.iter_slices(ROWS_AT_ONCE)), layout.ignored_columns)


def sheet_with(path: Path, columns: Columns, most_bytes: int = MOST_UNPACKED_BYTES) -> pl.DataFrame:
    """The one sheet that holds the table."""
    sheets = {name: sheet for name, sheet in _sheets(path, most_bytes).items() if sheet.height}
    if not sheets:
        raise RefusedError("The file is empty.")
    found = {name: max(known_headings(row, columns) for row in _top(sheet)) for name, sheet in sheets.items()}
    if len(tables := [name for name in sheets if columns.places or found[name] >= len(columns.required)]) > 1:
        raise RefusedError(f"The sheets {' and '.join(tables)} each hold such a table. Send one sheet in each file.")
    return sheets[max(sheets, key=found.__getitem__)]


def _top(sheet: pl.DataFrame) -> list[tuple[str, ...]]:
    return sheet.head(HEADER_WITHIN_LINES).fill_null("").rows()


def _sheets(path: Path, most_bytes: int) -> dict[str, pl.DataFrame]:
    try:
        refuse_if_too_large(path, most_bytes)
        workbook = fastexcel.read_excel(path.read_bytes())
        return {name: _from_first_column(workbook, name) for name in workbook.sheet_names}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, fastexcel.FastExcelError) as error:
        raise RefusedError("The workbook is damaged. Save it again, or as CSV.") from error


def _from_first_column(workbook: fastexcel.ExcelReader, name: str) -> pl.DataFrame:
    sheet = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    # The reader leaves out blank columns at the left, and a table without a header is read by position.
    blank = min((column.absolute_index for column in sheet.selected_columns), default=0)
    cells = sheet.to_polars()
    return cells.select(*(pl.lit("").alias(f"blank_{place}") for place in range(blank)), *cells.columns)
