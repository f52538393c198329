"""Unbilled calls follow their line, when its days or their rate are corrected after the import."""

from collections.abc import Iterator

import polars as pl

from billing.accounts.models import Account
from billing.accounts.services import lock_accounts
from billing.usage import store
from billing.usage.columns import CALL_COLUMNS, RETAIL_COLUMNS
from billing.usage.durations import as_seconds
from billing.usage.models import CallBatch, HoldCause, LineTotal, PartKind
from billing.usage.rereading import discard, store_again
from billing.usage.retail.checking import place_calls
from billing.usage.retail.lines import LineBook
from billing.usage.staging import new_stage
from billing.usage.storing import storing_calls
from billing.usage.totals import summed_by_line

# A file that is broken for a while says nothing about whose calls these are.
_NO_CAUSE_TO_MOVE = HoldCause.INVALID_TARIFF.value


def move_misplaced_calls() -> None:
    for batch_id in sorted(set(_doubtful_batches())):
        with storing_calls() as written:
            _move(CallBatch.objects.get(pk=batch_id), written)


def _doubtful_batches() -> Iterator[int]:
    unbilled = LineTotal.objects.filter(lot__billed_in=None)
    if totals := list(unbilled.values_list("lot__batch", "lot__account", "line", "service", "first_day", "last_day")):
        book = LineBook()
        for batch_id, account_id, line, service, first, last in totals:
            if book.places(line, service, first, last) - {(account_id, None), (None, _NO_CAUSE_TO_MOVE)}:
                yield batch_id


def _move(batch: CallBatch, written: list[str]) -> None:
    lock_accounts(Account.objects.filter(pk__in=batch.lots.filter(billed_in=None).values("account")))
    lots = {(lot.account_id, lot.month): lot for lot in batch.lots.filter(billed_in=None)}
    book, unbilled = LineBook(), [f"{account_id} {month}" for account_id, month in lots]
    misplaced = (
        pl.format("{} {}", "was", pl.col("day").dt.month_start()).is_in(unbilled)
        & pl.col("account_id").ne_missing(pl.col("was"))
        & pl.col("cause").ne_missing(_NO_CAUSE_TO_MOVE)
    )
    with new_stage(retail=True) as stage:
        for part in list(batch.parts.filter(kind=PartKind.PLACED).order_by("pk")):
            calls = store.scan_part(part).collect()
            leaving = place_calls(calls.with_columns(was="account_id"), book=book).select(misplaced).to_series()
            if leaving.any():
                stage.add(_as_read(calls.filter(leaving)), now=None)
                discard([part])
                if not leaving.all():
                    rest = store.write_part(batch, PartKind.PLACED, calls.filter(~leaving), part.utc_day)
                    written.append(rest.path)
                    rest.save()
        if not stage.read:
            return
        store_again(batch.call_import, stage, stage.read, written)
    LineTotal.objects.filter(lot__in=lots.values()).delete()
    if kept := [store.scan_part(part) for part in batch.parts.filter(kind=PartKind.PLACED)]:
        LineTotal.objects.bulk_create(
            LineTotal(lot=lot, **total)
            for total in summed_by_line(pl.concat(kept)).iter_rows(named=True)
            if (lot := lots.get((total.pop("account_id"), total.pop("month"))))
        )
    batch.lots.filter(billed_in=None, line_totals=None).delete()


def _as_read(calls: pl.DataFrame) -> pl.DataFrame:
    start = pl.col("start").dt
    return calls.with_columns(
        start_time=pl.when("to_the_minute")
        .then(start.to_string("%Y-%m-%dT%H:%MZ"))
        .otherwise(start.to_string("%Y-%m-%dT%H:%M:%S%.fZ")),
        duration_seconds=as_seconds(pl.col("duration_ms")),
    ).select("line", pl.col(*CALL_COLUMNS.names, *RETAIL_COLUMNS).cast(pl.String), problem=pl.lit(None, pl.String))
