from collections.abc import Callable
from dataclasses import dataclass, field
from hashlib import blake2b

import polars as pl

from billing.common.tables import Table
from billing.usage.columns import CALL_COLUMNS, SOURCE_COLUMNS
from billing.usage.models import CallSource
from billing.usage.models.sources import codes_in


@dataclass(frozen=True)
class CallTable:
    table: Table
    convert: Callable[[pl.DataFrame], pl.DataFrame] | None = None
    """Turns a piece of the table into Meetpoint's columns and a source's. None when it has Meetpoint's already."""
    notes: list[str] = field(default_factory=list)
    """Complete once the table is read."""
    retail: bool = False


def in_call_columns(rows: pl.DataFrame, **given: pl.Expr | pl.Series | str) -> pl.DataFrame:
    """Blank, where a column is not given."""
    columns = {name: given.get(name, pl.lit("")) for name in (*CALL_COLUMNS.names, *SOURCE_COLUMNS)}
    return rows.select("line", problem=given.get("problem", "problem"), **columns)


def digits(number: pl.Expr) -> pl.Expr:
    """The same for a telephone number, however a spreadsheet or a hand has dressed it."""
    return number.str.replace_all(r"[.,]0$|[^0-9A-Za-z]", "").str.replace(r"^1([0-9]{10})$|^0+", "$1")


def direction_codes(source: CallSource) -> dict[str, str]:
    usual = {"ORIGINATING": "O", "TERMINATING": "T"}
    return (
        usual
        | dict.fromkeys(codes_in(source.originating_codes), "O")
        | dict.fromkeys(codes_in(source.terminating_codes), "T")
    )


def route_codes(source: CallSource) -> dict[str, str]:
    return dict.fromkeys(codes_in(source.direct_codes), "direct") | dict.fromkeys(
        codes_in(source.tandem_codes), "tandem"
    )


def short_digests(content: pl.Series) -> pl.Series:
    """Stands in for a record id.

    It is stored, so it must never change. The letter keeps it from looking like a number.
    """
    return pl.Series(["d" + blake2b(text.encode(), digest_size=8).hexdigest() for text in content], dtype=pl.String)
