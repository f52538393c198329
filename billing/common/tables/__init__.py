"""The one reader for tables that people upload, as they save them. Every cell arrives as trimmed text."""

from pathlib import Path

from billing.common.refusals import RefusedError
from billing.common.tables.delimited import first_rows, read_delimited
from billing.common.tables.layout import HEADER_WITHIN_LINES, Columns, Table
from billing.common.tables.packing import GZIP, ZIP, first_bytes
from billing.common.tables.workbook import MOST_UNPACKED_BYTES, read_workbook, sheet_with

__all__ = ["Columns", "Table", "is_workbook", "open_table", "top_rows"]

_UNREADABLE_KINDS = {
    GZIP: "The file is compressed with gzip, inside another archive. Pack it only once.",
    b"\xd0\xcf\x11\xe0": "The file is an old or password-protected Excel workbook. Save it as .xlsx or CSV.",
    b"%PDF": "The file is a PDF. Send the table as CSV or .xlsx.",
    **dict.fromkeys(
        (b"7z\xbc\xaf", b"Rar!\x1a", b"\xfd7zXZ", b"BZh91AY", b"\x28\xb5\x2f\xfd"),
        "The file is packed in a way that Meetpoint does not read. Send it plain, or packed with gzip or zip.",
    ),
}


def open_table(path: Path, columns: Columns, most_workbook_bytes: int = MOST_UNPACKED_BYTES) -> Table:
    """An archive goes through `packing.unpacked` first."""
    return read_workbook(path, columns, most_workbook_bytes) if is_workbook(path) else read_delimited(path, columns)


def top_rows(path: Path, columns: Columns) -> list[list[str]]:
    """The first rows as they stand, for a table whose columns are not yet known."""
    if is_workbook(path):
        return [list(row) for row in sheet_with(path, columns).head(HEADER_WITHIN_LINES).fill_null("").rows()]
    return first_rows(path, columns)[1]


def is_workbook(path: Path) -> bool:
    """False for text. Anything else is refused."""
    start = first_bytes(path)
    for signature, reason in _UNREADABLE_KINDS.items():
        if start.startswith(signature):
            raise RefusedError(reason)
    return start.startswith(ZIP)
