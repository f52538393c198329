"""CSV downloads whose cells never run as spreadsheet formulas."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

import polars as pl
from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

_FORMULA_START = r"^[=+\-@\t\r]"
_PLAIN_NUMBER = r"^[+-][0-9]+(\.[0-9]+)?$"


def harmless(cell: object) -> object:
    if isinstance(cell, str) and re.match(_FORMULA_START, cell) and not re.match(_PLAIN_NUMBER, cell):
        return f"'{cell}"
    return cell


def rows_as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[bytes]:
    text = io.StringIO()
    csv.writer(text).writerows([header, *([harmless(cell) for cell in row] for row in rows)])
    yield text.getvalue().encode()


def frames_as_csv(header: Sequence[str], frames: Iterable[pl.DataFrame]) -> Iterator[bytes]:
    yield from rows_as_csv(header, [])
    for frame in frames:
        cells = [_harmless_column(name) if frame.schema[name] == pl.String else pl.col(name) for name in header]
        yield frame.select(cells).write_csv(include_header=False, line_terminator="\r\n").encode()


def _harmless_column(name: str) -> pl.Expr:
    cell = pl.col(name)
    is_formula = cell.str.contains(_FORMULA_START) & ~cell.str.contains(_PLAIN_NUMBER)
    return pl.when(is_formula).then("'" + cell).when(cell != "").then(cell).alias(name)


def csv_download(content: Iterator[bytes], filename: str) -> StreamingHttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=filename) or "attachment"
    return StreamingHttpResponse(
        content, content_type="text/csv; charset=utf-8", headers={"Content-Disposition": disposition}
    )
