"""Sums a batch's calls as they are stored, and writes the sums to the database."""

from collections.abc import Sequence

import polars as pl

from billing.common.bulk import insert_rows
from billing.common.refusals import RefusedError
from billing.usage.classifying import CALL_JURISDICTIONS
from billing.usage.columns import TRUNK_COLUMNS
from billing.usage.models import CallBatch, DailyTotal, HeldCalls, HoldCause, LineTotal, UsageLot

MOST_GROUPS_OF_HELD_CALLS = 20_000
TOTAL_FIGURES = ("calls", *(f"{name}_ms" for name in CALL_JURISDICTIONS))
LINE_KEY = ("account_id", "month", "line", "service")

_TOTAL_KEY = ("account_id", "office_id", "day", "traffic", "route")
_HELD_KEY = ("cause", "end_office", "cic", "service", *TRUNK_COLUMNS)
_MERGE_AFTER = 64


def summed(calls: pl.LazyFrame, key: Sequence[str]) -> pl.DataFrame:
    """Placed calls as the figures of a daily total."""
    by_jurisdiction = calls.group_by(*key, "jurisdiction").agg(
        pl.col("duration_ms").sum(), calls=pl.len().cast(pl.Int64)
    )
    ms = ((pl.col("duration_ms") * (pl.col("jurisdiction") == name)).alias(f"{name}_ms") for name in CALL_JURISDICTIONS)
    return by_jurisdiction.select(*key, "calls", *ms).group_by(key).sum().collect()


def summed_by_line(calls: pl.LazyFrame) -> pl.DataFrame:
    """Placed retail calls as the figures of a line total."""
    keyed = calls.with_columns(month=pl.col("day").dt.month_start(), line="end_office").group_by(LINE_KEY)
    days = {"first_day": pl.col("day").min(), "last_day": pl.col("day").max()}
    return keyed.agg(pl.len().cast(pl.Int64).alias("calls"), pl.col("duration_ms").sum(), **days).collect()


class Totals:
    def __init__(self, *, retail: bool = False) -> None:
        self._retail = retail
        self._placed: list[pl.DataFrame] = []
        self._held: list[pl.DataFrame] = []

    def add_placed(self, calls: pl.DataFrame) -> None:
        self._placed.append(summed_by_line(calls.lazy()) if self._retail else summed(calls.lazy(), _TOTAL_KEY))
        if len(self._placed) > _MERGE_AFTER:
            self._placed = [self._merged()]

    def _merged(self) -> pl.DataFrame:
        if self._retail:
            return (
                pl.concat(self._placed)
                .group_by(LINE_KEY)
                .agg(pl.col("calls", "duration_ms").sum(), pl.col("first_day").min(), pl.col("last_day").max())
            )
        return pl.concat(self._placed).group_by(_TOTAL_KEY).agg(pl.col(TOTAL_FIGURES).sum())

    def add_held(self, calls: pl.DataFrame) -> None:
        unknown_trunk = pl.col("cause") == HoldCause.UNKNOWN_TRUNK.value
        each = calls.select(
            "cause",
            pl.col("end_office").str.head(40),
            pl.col("cic").str.head(4),
            "service",
            *(pl.when(unknown_trunk).then(name).otherwise(pl.lit("")).alias(name) for name in TRUNK_COLUMNS),
            "duration_ms",
            calls=pl.lit(1, pl.Int64),
            first_day="day",
            last_day="day",
        )
        figures = pl.col("duration_ms", "calls").sum(), pl.col("first_day").min(), pl.col("last_day").max()
        self._held = [pl.concat([*self._held, each]).group_by(_HELD_KEY).agg(figures)]
        if self._held[0].height > MOST_GROUPS_OF_HELD_CALLS:
            raise RefusedError(
                f"The file names more than {MOST_GROUPS_OF_HELD_CALLS:,} unknown offices, carriers or trunks. "
                "Check that each column holds what its heading says."
            )

    def save(self, batch: CallBatch) -> None:
        if self._placed:
            self._save_placed(batch)
        groups = [row for groups in self._held for row in groups.sort(_HELD_KEY[1:]).iter_rows(named=True)]
        for group in groups:
            group["trunk"] = {name: value for name in TRUNK_COLUMNS if (value := group.pop(name))}
        HeldCalls.objects.bulk_create([HeldCalls(batch=batch, **group) for group in groups], batch_size=2000)

    def _save_placed(self, batch: CallBatch) -> None:
        totals = self._merged() if self._retail else self._merged().with_columns(month=pl.col("day").dt.month_start())
        months = totals.select("account_id", "month").unique().sort("account_id", "month")
        lots = UsageLot.objects.bulk_create(UsageLot(batch=batch, **row) for row in months.iter_rows(named=True))
        rows = (
            totals.join(months.with_columns(lot_id=pl.Series([lot.pk for lot in lots])), on=["account_id", "month"])
            .drop("account_id", "month")
            .sort("lot_id", *(["line"] if self._retail else ["office_id", "day"]))
            .cast({pl.Date: pl.String})
        )
        for some in rows.iter_slices(50_000):
            insert_rows(LineTotal if self._retail else DailyTotal, some.columns, some.rows())
