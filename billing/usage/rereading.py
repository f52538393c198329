"""Reads stored rows again, when the reason for which they were held or set aside may have gone."""

from collections.abc import Sequence
from functools import partial

import polars as pl
from django.db import transaction
from django.db.models import F

from billing.usage import store
from billing.usage.columns import CALL_COLUMNS, RETAIL_COLUMNS, SOURCE_COLUMNS
from billing.usage.models import CallImport, CallPart, PartKind
from billing.usage.staging import Stage, new_stage
from billing.usage.storing import BatchWriter
from billing.usage.trunks import TrunkMap


def read_again(call_import: CallImport, parts: Sequence[CallPart], written: list[str]) -> None:
    """Replaces these files of held calls or of duplicates by a new batch. The caller holds the import lock."""
    trunks = TrunkMap.of(call_import.source) if call_import.source and not call_import.retail else None
    with new_stage(retail=call_import.retail) as stage:
        for part in parts:
            rows = store.scan_part(part, ("line", *CALL_COLUMNS.names, *SOURCE_COLUMNS, *RETAIL_COLUMNS)).collect()
            rows = rows.with_columns(problem=pl.lit(None, pl.String))
            stage.add(trunks.fill_waiting(rows) if trunks else rows, now=None)
        discard(parts)
        store_again(call_import, stage, sum(part.rows for part in parts if part.kind == PartKind.HELD), written)


def store_again(call_import: CallImport, stage: Stage, were_accepted: int, written: list[str]) -> None:
    writer = BatchWriter.store(stage, call_import, written)
    # With its office's true time zone, a held call can turn out to be a copy of another.
    CallImport.objects.filter(pk=call_import.pk).update(
        accepted=F("accepted") + (writer.accepted - were_accepted),
        duplicate=F("duplicate") + (writer.duplicate - (stage.read - were_accepted)),
        rejected=F("rejected") + writer.rejected,
        not_access=F("not_access") + writer.not_access,
        reviewed=False if writer.rejected > writer.not_access else F("reviewed"),
    )


def discard(parts: Sequence[CallPart]) -> None:
    CallPart.objects.filter(pk__in=[part.pk for part in parts]).delete()
    transaction.on_commit(partial(store.delete_files, [part.path for part in parts]), robust=True)
