"""What a retail call file has in place of carriers and offices: a line, which stands in for the office, and a
service.
"""

from functools import partial

import polars as pl

from billing.common.frames import by_distinct
from billing.common.tables.cells import NO, YES
from billing.usage.checking import fails
from billing.usage.formats.base import digits
from billing.usage.retail.lines import LineBook


def read_lines(rows: pl.DataFrame, zone: str, *, book: LineBook) -> pl.DataFrame:
    return by_distinct(rows.select("end_office", "service", "pay_phone"), partial(_read_lines, zone=zone, book=book))


def _read_lines(rows: pl.DataFrame, *, zone: str, book: LineBook) -> pl.DataFrame:
    written = pl.col("end_office")
    rows = rows.with_columns(
        pl.col("service").str.to_lowercase().str.replace_all(r"[-\s]+", "_"),
        pl.col("pay_phone").str.to_lowercase(),
        line=written,
        end_office=digits(written),
    )
    zones = pl.Series([book.zone_of(line) for line in rows["end_office"]], dtype=pl.String)
    return rows.select(
        "end_office",
        "service",
        pay_phone=pl.when(pl.col("pay_phone").is_in(YES)).then(pl.lit("yes")).otherwise(pl.lit("")),
        tariff_zone=zones,
        clock_zone=pl.lit(zone) if zone else zones,
        party_problem=pl.coalesce(
            fails(
                "line",
                ~written.str.contains("^[0-9]{10}$") | pl.col("line").str.contains(r"E\+"),
                "is not a ten-digit number",
            ),
            fails("service", ~pl.col("service").is_in(book.services), "is not a service that a retail tariff prices"),
            fails("pay_phone", ~pl.col("pay_phone").is_in([*YES, *NO]), "is neither yes nor no"),
        ),
    )


def place_calls(calls: pl.DataFrame, *, book: LineBook) -> pl.DataFrame:
    def place(rows: pl.DataFrame) -> pl.DataFrame:
        placed = [book.place(*row) for row in rows.iter_rows()]
        return pl.DataFrame(placed, schema={"account_id": pl.Int64, "cause": pl.String}, orient="row")

    return calls.with_columns(
        *by_distinct(calls.select("end_office", "service", "day"), place),
        office_id=pl.lit(None, pl.Int64),
        traffic=pl.lit(""),
        jurisdiction=pl.lit(""),
        intralata=pl.lit(False),
    )
