"""Excel workbooks, read as the text that their cells hold."""

import zipfile
from pathlib import Path

import fastexcel
import polars as pl

from billing.common.refusals import RefusedError
from billing.common.tables.layout import HEADER_WITHIN_LINES, Columns, Table, find_layout, known_headings

MOST_UNPACKED_BYTES = 1_000_000_000


def read_workbook(path: Path, columns: Columns) -> Table:
    sheets = {name: sheet for name, sheet in _sheets(path).items() if sheet.height}
    if not sheets:
        raise RefusedError("The file is empty.")
    tops = {name: sheet.head(HEADER_WITHIN_LINES).fill_null("").rows() for name, sheet in sheets.items()}
    found = {name: max(known_headings(row, columns) for row in rows) for name, rows in tops.items()}
    if len(tables := [name for name in sheets if found[name] >= len(columns.required)]) > 1:
        raise RefusedError(f"The sheets {' and '.join(tables)} each hold such a table. Send one sheet in each file.")
    name = max(sheets, key=found.__getitem__)
    layout = find_layout(tops[name], columns)
    sheet = sheets[name]
    cells = (
        sheet.rename({column: f"field_{place}" for place, column in enumerate(sheet.columns)})
        .with_row_index("line", offset=1)
        .with_columns(pl.lit("").alias(f"field_{sheet.width}"), problem=pl.lit(None, pl.String))
        .slice(layout.header_line)
    )
    return Table(iter([layout.name_cells(cells)]), layout.ignored_columns)


def _sheets(path: Path) -> dict[str, pl.DataFrame]:
    try:
        with zipfile.ZipFile(path) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise RefusedError("The file is a zip archive and not an Excel workbook. Unpack it first.")
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise RefusedError("The workbook unpacks to more than 1 GB. Save it as CSV.")
        workbook = fastexcel.read_excel(path.read_bytes())
        return {
            name: workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string").to_polars()
            for name in workbook.sheet_names
        }
    except (zipfile.BadZipFile, fastexcel.FastExcelError) as error:
        raise RefusedError("The workbook is damaged. Save it again, or as CSV.") from error
