from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

import polars as pl
from django.db.models import F, Q, QuerySet, Sum

from billing.accounts.models import Account
from billing.common.refusals import RefusedError
from billing.usage import store
from billing.usage.by_period import period_and_lata
from billing.usage.columns import CALL_COLUMNS
from billing.usage.directory import Directory, hold_cause
from billing.usage.kept import refuse_if_import_purged, refuse_if_purged
from billing.usage.models import (
    CallImport,
    CallPart,
    CallSource,
    DailyTotal,
    HeldCalls,
    HoldCause,
    ImportStatus,
    PartKind,
    UsageLot,
)
from billing.usage.retail.lines import LineBook
from billing.usage.trunks import NOT_ACCESS, TrunkMap
from tariffs.rules.calendar import ONE_DAY
from tariffs.rules.usage import CallTime, DayUsage, GroupKey
from tariffs.schema.periods import Periods
from tariffs.vocabulary import Route, Traffic

BILLED_CALL_COLUMNS = (*CALL_COLUMNS.names, "traffic", "jurisdiction", "import", "line")
SET_ASIDE_COLUMNS = ("line", "outcome", "reason", *CALL_COLUMNS.names)
ALL_MS = F("interstate_ms") + F("intrastate_ms") + F("unknown_ms") + F("presumed_ms")

_SUMS = [Sum(name) for name in ("calls", "interstate_ms", "intrastate_ms", "unknown_ms", "presumed_ms")]


def unbilled_lot_ids(account: Account, *, before: date) -> list[int]:
    return list(account.usage_lots.filter(billed_in=None, month__lt=before).values_list("pk", flat=True))


def billed_lot_ids(account: Account, *, bill_month: date) -> list[int]:
    return list(account.usage_lots.filter(billed_in=bill_month).values_list("pk", flat=True))


def daily_usage(lot_ids: Sequence[int]) -> list[DayUsage]:
    return summed_by_day(DailyTotal.objects.filter(lot__in=lot_ids))


def summed_by_day(rows: QuerySet[DailyTotal]) -> list[DayUsage]:
    return _as_usage(rows.values_list("day", "office__clli", "traffic", "route").annotate(*_SUMS))


def monthly_usage(lot_ids: Sequence[int]) -> list[DayUsage]:
    """A month's calls, as if all were on its first day. That rates the same unless a rate changes within the month."""
    rows = DailyTotal.objects.filter(lot__in=lot_ids)
    return _as_usage(rows.values_list("lot__month", "office__clli", "traffic", "route").annotate(*_SUMS))


def _as_usage(sums: Iterable[tuple[Any, ...]]) -> list[DayUsage]:
    return [
        DayUsage(day, clli, Traffic(traffic), Route(route), CallTime(*map(int, time)))
        for day, clli, traffic, route, *time in sums
    ]


def source_named(name: str) -> CallSource:
    if source := CallSource.objects.filter(name=name).first():
        return source
    known = ", ".join(CallSource.objects.values_list("name", flat=True)) or "none yet; add one in the admin"
    raise RefusedError(f"There is no call source {name!r}. The sources are: {known}.")


def imports_to_review() -> QuerySet[CallImport]:
    return CallImport.objects.filter(
        Q(rejected__gt=F("not_access"), status=ImportStatus.IMPORTED) | Q(status=ImportStatus.REFUSED), reviewed=False
    )


def batches_to_release() -> list[int]:
    return sorted({*_batches_with_a_new_place(), *_batches_with_a_new_trunk(), *_batches_with_a_new_line()})


def _batches_with_a_new_place() -> list[int]:
    columns = ("batch_id", "cause", "end_office", "cic", "last_day")
    if not (
        groups := list(
            HeldCalls.objects.filter(service="").exclude(cause=HoldCause.UNKNOWN_TRUNK).values_list(*columns)
        )
    ):
        return []
    held = Directory.load().match(pl.LazyFrame(groups, schema=columns, orient="row"))
    changed = held.filter(hold_cause(pl.col("last_day")).ne_missing(pl.col("cause"))).collect()
    return changed["batch_id"].to_list()


def _batches_with_a_new_trunk() -> Iterator[int]:
    held = HeldCalls.objects.filter(cause=HoldCause.UNKNOWN_TRUNK)
    for source in CallSource.objects.filter(pk__in=held.values("batch__call_import__source")):
        trunks = TrunkMap.of(source)
        groups = held.filter(batch__call_import__source=source).values_list("batch_id", "trunk")
        yield from (batch_id for batch_id, values in groups if trunks.first_fitting(values))


def _batches_with_a_new_line() -> Iterator[int]:
    if groups := list(HeldCalls.objects.exclude(service="")):
        book = LineBook()
        for held in groups:
            if book.places(held.end_office, held.service, held.first_day, held.last_day) != {(None, held.cause)}:
                yield held.batch_id


def billed_calls(
    account: Account, *, bill_month: date, group: GroupKey, periods: Periods | None = None
) -> Iterator[pl.DataFrame]:
    """The calls behind one group of a bill, a stored file at a time, in the import's own columns."""
    if group.estimated:
        return iter(())
    lots = UsageLot.objects.filter(account=account, billed_in=bill_month, month=group.start.replace(day=1))
    refuse_if_purged(lots)
    parts = CallPart.objects.filter(
        batch__in=lots.values("batch"), kind=PartKind.PLACED, utc_day__range=(group.start - ONE_DAY, group.end)
    )
    classes = period_and_lata(periods, account.time_zone, group.start, group.end)
    of_its_class = [
        classes[name] == wanted for name, wanted in (("period", group.period), ("lata", group.lata)) if wanted
    ]
    start = pl.col("start").dt.convert_time_zone(account.time_zone.key)
    seconds = (pl.col("duration_ms").cast(pl.Decimal(18, 3)) / 1000).cast(pl.Decimal(18, 3))
    return (
        store.scan_part(part)
        .filter(
            pl.col("day").is_between(group.start, group.end, closed="left"),
            *of_its_class,
            account_id=account.pk,
            end_office=group.end_office,
            traffic=group.traffic.value,
            route=group.route.value,
        )
        .sort("start", "line")
        .with_columns(
            pl.lit(part.batch.call_import_id).alias("import"),
            start_time=start.dt.to_string("%Y-%m-%dT%H:%M:%S%.f%:z"),
            duration_seconds=seconds,
        )
        .collect()
        for part in list(parts.select_related("batch").order_by("utc_day", "pk"))
    )


def set_aside_rows(call_import: CallImport, *, outcome: str) -> Iterator[pl.DataFrame]:
    """The import's `duplicate` or `rejected` rows, each with its line and reason.

    Those that are `not_access` come apart, or they would be sent back with the corrected ones and billed.
    """
    refuse_if_import_purged(call_import)
    parts = CallPart.objects.filter(batch__call_import=call_import, kind=PartKind.SET_ASIDE)
    wanted = pl.col("reason").str.starts_with(NOT_ACCESS) == (outcome == "not_access")
    return (
        store.scan_part(part).filter(wanted).collect()
        for part in list(parts.filter(utc_day__isnull=outcome != "duplicate").order_by("pk"))
    )


def rejections(call_import: CallImport) -> Iterator[tuple[int, str]]:
    for rows in set_aside_rows(call_import, outcome="rejected"):
        yield from rows.select("line", "reason").iter_rows()
