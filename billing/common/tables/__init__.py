"""The one reader for tables that people upload, as they save them. Every cell arrives as trimmed text."""

from pathlib import Path

from billing.common.refusals import RefusedError
from billing.common.tables.delimited import read_delimited
from billing.common.tables.layout import Columns, Table
from billing.common.tables.workbook import read_workbook

__all__ = ["Columns", "Table", "open_table"]

_UNREADABLE_KINDS = {
    b"\x1f\x8b": "The file is compressed with gzip. Unpack it first.",
    b"\xd0\xcf\x11\xe0": "The file is an old or password-protected Excel workbook. Save it as .xlsx or CSV.",
    b"%PDF": "The file is a PDF. Send the table as CSV or .xlsx.",
}


def open_table(path: Path, columns: Columns) -> Table:
    try:
        with path.open("rb") as file:
            start = file.read(8)
    except OSError as error:
        raise RefusedError(f"The file cannot be opened: {error.strerror}.") from error
    for signature, reason in _UNREADABLE_KINDS.items():
        if start.startswith(signature):
            raise RefusedError(reason)
    return read_workbook(path, columns) if start.startswith(b"PK\x03\x04") else read_delimited(path, columns)
