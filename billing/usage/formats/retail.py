"""End users' calls. The line stands in for the end office."""

import polars as pl

from billing.common.tables import Columns
from billing.usage.formats.base import in_call_columns

_LINE = "“line”"  # The reader keeps the plain word for a row's number.
RETAIL_FILE_COLUMNS = Columns(
    required=("record_id", "start_time", "duration_seconds", _LINE, "called_number", "service"), optional=("pay_phone",)
)
SET_ASIDE_RETAIL_COLUMNS = (
    "file_line", "outcome", "reason", "record_id", "start_time", "duration_seconds", "line", "called_number",
    "service", "pay_phone",
)  # fmt: skip


def from_retail_file(rows: pl.DataFrame) -> pl.DataFrame:
    kept = {name: name for name in ("record_id", "start_time", "duration_seconds", "called_number")}
    return in_call_columns(rows, end_office=_LINE, **kept).hstack(rows.select("service", "pay_phone"))


def as_in_a_retail_file(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.rename({"line": "file_line"}).rename({"end_office": "line"})
