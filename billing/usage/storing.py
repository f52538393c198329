"""The second half of an import: staged calls lose their duplicates and become Parquet files and SQL totals."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date

import polars as pl
from django.db import connection, transaction

from billing.usage import store
from billing.usage.classifying import CALL_JURISDICTIONS
from billing.usage.models import CallBatch, CallImport, CallPart, DailyTotal, HeldCalls, ImportLock, PartKind, UsageLot
from billing.usage.staging import Stage


@contextmanager
def storing_calls() -> Iterator[list[str]]:
    """One transaction under the import lock. Yields a list for the files written, which a failure removes."""
    written: list[str] = []
    with transaction.atomic():
        ImportLock.objects.select_for_update().get_or_create(pk=1)
        try:
            yield written
        except BaseException:
            # Not around the commit: when that fails its outcome is unknown, and a stray file is the lesser harm.
            store.delete_files(written)
            raise


@dataclass
class BatchWriter:
    batch: CallBatch
    written: list[str]
    accepted: int = 0
    duplicate: int = 0
    rejected: int = 0
    _lots: dict[tuple[int, date], UsageLot] = field(default_factory=dict)
    _held: list[pl.DataFrame] = field(default_factory=list)

    @classmethod
    def store(cls, stage: Stage, call_import: CallImport, written: list[str]) -> "BatchWriter":
        writer = cls(CallBatch.objects.create(call_import=call_import), written)
        for rows in stage.rejected():
            writer.rejected += rows.height
            writer._write(PartKind.SET_ASIDE, rows.with_columns(outcome=pl.lit("rejected"), reason="problem"), None)
        for utc_day, calls in stage.days():
            writer._store_day(utc_day, calls)
        writer._list_held_calls()
        return writer

    def _store_day(self, utc_day: date, calls: pl.DataFrame) -> None:
        calls = self._with_first_copy(utc_day, calls)
        is_new = pl.col("first_line").is_null()
        new, duplicates = calls.filter(is_new), calls.filter(~is_new)
        placed, held = new.filter(pl.col("cause").is_null()), new.filter(pl.col("cause").is_not_null())
        self.accepted += new.height
        self.duplicate += duplicates.height
        reason = pl.format(
            "Same end office, record id and start as line {} of import {}.", "first_line", "first_import"
        )
        self._write(PartKind.SET_ASIDE, duplicates.with_columns(outcome=pl.lit("duplicate"), reason=reason), utc_day)
        self._write(PartKind.HELD, held, utc_day)
        self._write(PartKind.PLACED, placed, utc_day)
        self._add_totals(placed)
        self._held.append(
            held.group_by("cause", "end_office", "cic", "day").agg(pl.col("duration_ms").sum(), calls=pl.len())
        )

    def _with_first_copy(self, utc_day: date, calls: pl.DataFrame) -> pl.DataFrame:
        """Adds `first_line` and `first_import` to each call that was seen before, in storage or in this batch."""
        earliest = pl.col("line").min().over(store.CALL_KEY)
        here = pl.when(earliest < pl.col("line")).then(earliest)
        this_import = pl.lit(self.batch.call_import_id, pl.Int64)
        parts = CallPart.objects.filter(utc_day=utc_day, kind__in=(PartKind.PLACED, PartKind.HELD))
        if not (stored := list(parts.select_related("batch"))):
            return calls.with_columns(first_line=here, first_import=this_import)
        # A held call and a placed one can share a key for as long as the held one's time zone is a guess.
        keys = store.stored_keys(stored).unique(store.CALL_KEY, keep="first")
        return (
            calls.lazy()
            .join(keys, on=store.CALL_KEY, how="left", maintain_order="left")
            .with_columns(
                first_line=pl.coalesce("first_line", here), first_import=pl.coalesce("first_import", this_import)
            )
            .collect()
        )

    def _write(self, kind: PartKind, calls: pl.DataFrame, utc_day: date | None) -> None:
        if calls.height:
            part = store.write_part(self.batch, kind, calls, utc_day)
            self.written.append(part.path)
            part.save()

    def _add_totals(self, placed: pl.DataFrame) -> None:
        totals = placed.group_by("account_id", "office_id", "day", "traffic", "route").agg(
            pl.len().alias("calls"),
            *(
                pl.col("duration_ms").filter(pl.col("jurisdiction") == name).sum().alias(f"{name}_ms")
                for name in CALL_JURISDICTIONS
            ),
        )
        lot_ids = [self._lot(*of).pk for of in totals.select("account_id", pl.col("day").dt.month_start()).iter_rows()]
        rows = totals.drop("account_id").with_columns(pl.col("day").cast(pl.String), lot_id=pl.Series(lot_ids))
        # Plain SQL: making a model instance of each total would cost more than inserting it.
        columns, blanks = ", ".join(rows.columns), ", ".join(["%s"] * rows.width)
        with connection.cursor() as cursor:
            cursor.executemany(f"INSERT INTO {DailyTotal._meta.db_table} ({columns}) VALUES ({blanks})", rows.rows())

    def _lot(self, account_id: int, month: date) -> UsageLot:
        if (account_id, month) not in self._lots:
            self._lots[account_id, month] = UsageLot.objects.create(
                batch=self.batch, account_id=account_id, month=month
            )
        return self._lots[account_id, month]

    def _list_held_calls(self) -> None:
        if not self._held:
            return
        groups = (
            pl.concat(self._held)
            .group_by("cause", "end_office", "cic")
            .agg(pl.col("calls", "duration_ms").sum(), first_day=pl.col("day").min(), last_day=pl.col("day").max())
            .sort("end_office", "cic")
        )
        HeldCalls.objects.bulk_create(
            [HeldCalls(batch=self.batch, **group) for group in groups.iter_rows(named=True)], batch_size=2000
        )
