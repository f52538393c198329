"""Fills in the carrier, office, direction and route of a switch's rows from its source's trunks."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

import polars as pl

from billing.common.frames import by_distinct
from billing.usage.columns import TRUNK_COLUMNS
from billing.usage.models import CallSource, Measured, Trunk

NOT_ACCESS = "Not access traffic"

_FILLED = ("cic", "end_office", "direction", "route")


@dataclass(frozen=True)
class TrunkMap:
    """A copy of the source's settings, so that no thread needs the database."""

    trunks: Sequence[Trunk]
    measured_whole: Sequence[str]
    """The directions whose time includes the ringing."""

    @classmethod
    def of(cls, source: CallSource) -> "TrunkMap":
        measures = {"O": source.originating_seconds, "T": source.terminating_seconds}
        return cls(
            list(source.trunks.select_related("office")),
            [direction for direction, measure in measures.items() if measure == Measured.TOTAL],
        )

    def first_fitting(self, values: Mapping[str, str]) -> Trunk | None:
        return next((trunk for trunk in self.trunks if _fits(trunk.pattern, values.get(trunk.field, ""))), None)

    def fill(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Also adds `unknown_trunk`, for a row that lacks its carrier or direction and fits no trunk."""
        given = by_distinct(rows.select(TRUNK_COLUMNS), self._given)
        blank = {name: pl.col(name) == "" for name in _FILLED}
        blank["cic"] |= (pl.col("cic") == "0000") & (given["cic"] != "")
        blank["end_office"] |= (given["end_office"] != "") & pl.col("end_office").str.contains("^[0-9/]+$")  # Prefixes.
        rows = rows.with_columns(
            *(pl.when(blank[name]).then(given[name]).otherwise(name).alias(name) for name in _FILLED),
            problem=pl.coalesce(given["problem"], "problem"),
            unknown_trunk=~given["fits"] & (blank["cic"] | blank["direction"]),
        )
        known, total = ~pl.col("unknown_trunk"), pl.col("total_seconds")
        whole = known & pl.col("direction").is_in(self.measured_whole) & (total != "")
        return rows.with_columns(
            duration_seconds=pl.when(whole).then(total).otherwise("duration_seconds"),
            total_seconds=pl.when(known).then(pl.lit("")).otherwise(total),
        )

    def fill_waiting(self, rows: pl.DataFrame) -> pl.DataFrame:
        """For rows that were read before: only those that had no trunk then. A later change must not undo the rest."""
        waited = (pl.col("cic") == "") | (pl.col("direction") == "")
        settled = rows.filter(~waited).with_columns(unknown_trunk=False)
        return pl.concat([settled, office_by_prefix(self.fill(rows.filter(waited)))]).sort("line")

    def _given(self, rows: pl.DataFrame) -> pl.DataFrame:
        given = [
            (
                (trunk.cic, trunk.office.clli if trunk.office else "", trunk.direction, trunk.route, True)
                if trunk
                else ("", "", "", "", False)
            )
            + (f"{NOT_ACCESS}: {str(trunk)[0].lower()}{str(trunk)[1:]}." if trunk and trunk.not_access else None,)
            for trunk in map(self.first_fitting, rows.iter_rows(named=True))
        ]
        schema = {**dict.fromkeys(_FILLED, pl.String), "fits": pl.Boolean, "problem": pl.String}
        return pl.DataFrame(given, schema=schema, orient="row")


def _fits(pattern: str, value: str) -> bool:
    if pattern.isdecimal() and value.isdecimal():
        return pattern.lstrip("0") == value.lstrip("0")  # A spreadsheet drops leading zeros.
    return fnmatchcase(value.lower(), re.sub(r"[\[?]", r"[\g<0>]", pattern.lower()))


def office_by_prefix(rows: pl.DataFrame) -> pl.DataFrame:
    """Puts the first six digits of the company's own number in each blank `end_office`, for the directory to find."""
    blank = (pl.col("end_office") == "") & ~pl.col("unknown_trunk")
    if not rows.select(blank.any()).item():
        return rows
    own = pl.when(pl.col("direction") == "O").then("calling_number").otherwise("called_number")
    prefix = own.str.replace_all(r"[.,]0$|[^0-9]", "").str.extract(r"^1?([2-9][0-9]{5})[0-9]{4}$")
    no_office = pl.format("The office cannot be found, because '{}' is not a ten-digit number.", own.str.head(40))
    return rows.with_columns(
        end_office=pl.when(blank).then(prefix.fill_null("")).otherwise("end_office"),
        problem=pl.coalesce("problem", pl.when(blank & prefix.is_null()).then(no_office)),
    )
