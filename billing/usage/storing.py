"""Checked calls lose their duplicates, and become Parquet files and SQL totals."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date

import polars as pl
from django.db import transaction

from billing.usage import store
from billing.usage.checking import self_contained
from billing.usage.columns import RETAIL_COLUMNS
from billing.usage.duplicates import OvertakenError, Sieve
from billing.usage.kept import TOO_OLD_TO_IMPORT, purged_days
from billing.usage.models import CallBatch, CallImport, CallPart, ImportLock, PartKind
from billing.usage.staging import Stage
from billing.usage.totals import Totals
from billing.usage.trunks import NOT_ACCESS


@contextmanager
def storing_calls(written: list[str] | None = None) -> Iterator[list[str]]:
    """One transaction under the import lock. Yields a list for the files written, which a failure removes."""
    written = [] if written is None else written
    with transaction.atomic():
        ImportLock.objects.select_for_update().get_or_create(pk=1)
        # Not around the commit: when that fails its outcome is unknown, and a stray file is the lesser harm.
        with store.removed_on_failure(written):
            yield written


@dataclass
class BatchWriter:
    """Its files count for nothing until `claim` has listed them, under the import lock."""

    batch: CallBatch
    written: list[str]
    accepted: int = 0
    duplicate: int = 0
    rejected: int = 0
    not_access: int = 0
    _unlisted: list[CallPart] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._sieve = Sieve(self.batch.call_import)
        self._totals = Totals(retail=self.batch.call_import.retail)
        # Only for a new file. Stored rows that are read again were sifted when their days' calls were all there.
        self._purged_days = set() if self.batch.pk else purged_days()
        self._days: set[date] = set()

    @classmethod
    def store(cls, stage: Stage, call_import: CallImport, written: list[str]) -> "BatchWriter":
        writer = cls(CallBatch.objects.create(call_import=call_import), written)
        for rows in stage.rejected():
            writer.add_rejected(rows)
        for utc_day, calls in stage.days():
            writer.add_day(utc_day, calls)
        writer.finish()
        return writer

    def add_rejected(self, rows: pl.DataFrame) -> None:
        self.rejected += rows.height
        self.not_access += int(rows["problem"].str.starts_with(NOT_ACCESS).sum())
        self._write(PartKind.SET_ASIDE, rows.with_columns(outcome=pl.lit("rejected"), reason="problem"), None)

    def add_day(self, utc_day: date, calls: pl.DataFrame) -> None:
        if utc_day in self._purged_days:
            self.add_rejected(calls.with_columns(*self_contained(), problem=pl.lit(TOO_OLD_TO_IMPORT)))
            return
        self._days.add(utc_day)
        copies = self._sieve.first_copies(utc_day, calls)
        if copies.height:
            reason = pl.format(
                "Same end office, record id and start as line {} of import {}.", "first_line", "first_import"
            )
            duplicates = calls[copies["place"]].hstack(copies)
            self._write(
                PartKind.SET_ASIDE,
                duplicates.with_columns(*self_contained(), outcome=pl.lit("duplicate"), reason=reason),
                utc_day,
            )
        new = pl.repeat(True, calls.height, eager=True).scatter(copies["place"], False)
        is_held = calls["cause"].is_not_null()
        self.duplicate += copies.height
        self.accepted += calls.height - copies.height
        if (new & is_held).any():
            held = calls.filter(new & is_held)
            self._sieve.remember(utc_day, self._write(PartKind.HELD, held.with_columns(self_contained()), utc_day))
            self._totals.add_held(held)
        if (new & ~is_held).any():
            placed = calls.select(*store.PART_COLUMNS[PartKind.PLACED], *RETAIL_COLUMNS, "office_id").filter(
                new & ~is_held
            )
            self._sieve.remember(utc_day, self._write(PartKind.PLACED, placed, utc_day))
            self._totals.add_placed(placed)

    def _write(self, kind: PartKind, calls: pl.DataFrame, utc_day: date | None) -> CallPart:
        part = store.write_part(self.batch, kind, calls, utc_day)
        self.written.append(part.path)
        if self.batch.pk:
            part.save()
        else:
            self._unlisted.append(part)
        return part

    def claim(self) -> None:
        self._purged_days = purged_days()
        if self._days & self._purged_days or not self._sieve.still_holds():
            raise OvertakenError
        self.batch.save()
        CallPart.objects.bulk_create(self._unlisted, batch_size=2000)

    def finish(self) -> None:
        self._totals.save(self.batch)
