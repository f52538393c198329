"""Removes stored calls for good. The caller decides which, and holds the import lock.

The rows change first, and files go only after the commit. So a crash leaves at worst a file that no row names.
"""

import io
from datetime import date
from functools import partial
from uuid import uuid4

import polars as pl
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import Q, QuerySet

from billing.common.refusals import RefusedError
from billing.common.stored_parquet import scan_stored
from billing.usage import store
from billing.usage.accounting import calls_in
from billing.usage.kept import days_around
from billing.usage.models import CallBatch, CallImport, CallPart, HeldCalls, ImportStatus, PartKind, UsageLot
from billing.usage.rereading import discard
from tariffs.rules.calendar import ONE_DAY


def purge_lots(*, batch: CallBatch, month: date, account_ids: list[int], today: date, written: list[str]) -> int:
    """Returns how many calls went. A file that also holds other accounts or months is written anew with those."""
    lots = batch.lots.filter(month=month, account__in=account_ids, purged=None).exclude(billed_in=None)
    owners = list(lots.values_list("account", flat=True))
    going = pl.col("account_id").is_in(owners) & (pl.col("day").dt.month_start() == month)
    removed = 0
    for part in list(batch.parts.filter(kind=PartKind.PLACED, utc_day__range=days_around(month)).order_by("pk")):
        leaving = store.scan_part(part, ("account_id", "day")).select(going).collect().to_series()
        if leaving.any():
            removed += int(leaving.sum())
            discard([part])
            if not leaving.all():
                _write_rest(part, ~leaving, written)
    if removed != calls_in(lots):  # Purging would hide the loss from `verify`.
        raise RefusedError("its files do not hold the calls that it counts. Run `verify`.")
    lots.update(purged=today)
    return removed


def _write_rest(part: CallPart, staying: pl.Series, written: list[str]) -> None:
    """With the columns that the file has, whatever its format, because a batch's files are read as one table."""
    calls, content = scan_stored([part.path]).collect().filter(staying), io.BytesIO()
    calls.write_parquet(
        content,
        row_group_size=2000 if part.batch.call_import.retail else None,
        metadata={"meetpoint_format": store.FORMAT_VERSION if "to_the_minute" in calls.columns else "1"},
    )
    name = f"{part.path.rpartition('/')[0]}/{part.kind}-{uuid4().hex}.parquet"
    written.append(default_storage.save(name, ContentFile(content.getvalue())))
    part.batch.parts.create(kind=part.kind, utc_day=part.utc_day, path=written[-1], rows=calls.height)


def spent_imports(*, received_before: date, but_for: QuerySet[UsageLot] | None = None) -> QuerySet[CallImport]:
    """Those of which no call is still stored, but for these lots."""
    kept = UsageLot.objects.filter(purged=None)
    if but_for is not None:
        kept = kept.exclude(pk__in=but_for)
    # Were an unbilled original withdrawn, its duplicate would have to count in its place.
    open_days = Q(pk=None)
    for month in kept.filter(billed_in=None, month__lt=received_before).values_list("month", flat=True).distinct():
        open_days |= Q(utc_day__range=days_around(month))
    held_days = CallPart.objects.filter(kind=PartKind.HELD).values_list("utc_day", flat=True).distinct()
    open_days |= Q(utc_day__in={day + shift * ONE_DAY for day in held_days if day for shift in (-1, 0, 1)})
    needed = CallPart.objects.filter(open_days, kind=PartKind.SET_ASIDE)
    return (
        CallImport.objects.filter(purged=None, received_at__date__lt=received_before)
        .exclude(status=ImportStatus.WAITING)
        .exclude(pk__in=kept.values("batch__call_import"))
        .exclude(pk__in=HeldCalls.objects.values("batch__call_import"))
        .exclude(pk__in=needed.values("batch__call_import"))
        .order_by("pk")
    )


def purge_import(*, call_import: CallImport, today: date) -> None:
    """Its original file, and its duplicate and rejected rows."""
    discard(list(CallPart.objects.filter(batch__call_import=call_import, kind=PartKind.SET_ASIDE)))
    CallImport.objects.filter(pk=call_import.pk).update(purged=today, upload="")
    original = call_import.upload.name
    if original and not CallImport.objects.filter(upload=original).exists():  # "Import again" shares the file.
        transaction.on_commit(partial(store.delete_files, [original]), robust=True)
