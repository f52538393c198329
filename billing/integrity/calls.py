"""Every row read is somewhere, and the stored calls add up to the totals that bills are made from."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from typing import Any

import polars as pl
from django.db.models import Sum

from billing.accounts.models import Account, Office
from billing.invoices.models import InvoiceLine, LineKind, UsageGroup
from billing.usage import store
from billing.usage.accounting import calls_in, whereabouts
from billing.usage.models import (
    CallBatch,
    CallImport,
    CallPart,
    DailyTotal,
    ImportStatus,
    LineTotal,
    PartKind,
    UsageLot,
)
from billing.usage.storing import storing_calls
from billing.usage.totals import TOTAL_FIGURES, summed, summed_by_line

_KEY = ("account_id", "end_office", "day", "traffic", "route")


def call_faults() -> Iterator[str]:
    for import_id in CallImport.objects.order_by("pk").values_list("pk", flat=True):
        if list(_import_faults(import_id)):
            with storing_calls():  # It may only have been changing, so look again while it cannot.
                faults = list(_import_faults(import_id))
            yield from faults
    if strays := DailyTotal.objects.exclude(lot__in=UsageLot.objects.all(), office__in=Office.objects.all()).count():
        yield f"{strays:,} daily totals belong to no import or to no office."


def _import_faults(import_id: int) -> Iterator[str]:
    for call_import in CallImport.objects.filter(pk=import_id):
        try:
            faults = list(_faults_of(call_import))
        except (OSError, pl.exceptions.PolarsError, pl.exceptions.PanicException, KeyError) as error:
            faults = [f"a file of its calls is missing or damaged: {str(error).splitlines()[0]}"]
        yield from (f"{call_import}: {fault}" for fault in faults)


def _faults_of(call_import: CallImport) -> Iterator[str]:
    parts, now = list(CallPart.objects.filter(batch__call_import=call_import)), whereabouts(call_import)
    if call_import.status != ImportStatus.IMPORTED:
        if parts or now.billed or now.unbilled or now.held:
            yield f"it is {call_import.status}, but calls of it are stored."
        return
    if now.total != call_import.read:
        yield f"{call_import.read:,} rows were read, but {now} make {now.total:,}."
    purged = UsageLot.objects.filter(batch__call_import=call_import).exclude(purged=None)
    if purged.filter(billed_in=None).exists():
        yield "calls of it were purged without having been billed."
    stored: Counter[str] = Counter()
    for part in parts:
        name = part.kind if part.kind != PartKind.SET_ASIDE else "duplicate" if part.utc_day else "rejected"
        stored[name] += store.scan_part(part).collect().height  # Every column, to find damage in any.
    counted = {
        "placed": now.billed + now.unbilled - calls_in(purged),
        "held": now.held,
        "duplicate": 0 if call_import.purged else now.duplicate,
        "rejected": 0 if call_import.purged else now.rejected,
    }
    for name, count in counted.items():
        if stored[name] != count:
            yield f"it counts {count:,} {name} rows, but its files hold {stored[name]:,}."
    for batch in call_import.batches.all():
        yield from (_line_total_faults if call_import.retail else _total_faults)(
            batch, [part for part in parts if part.batch_id == batch.pk and part.kind == PartKind.PLACED]
        )


def _total_faults(batch: CallBatch, parts: list[CallPart]) -> Iterator[str]:
    totals = DailyTotal.objects.filter(lot__batch=batch, lot__purged=None)
    schema = {"account_id": pl.Int64, "end_office": pl.String, "day": pl.Date, "traffic": pl.String, "route": pl.String}
    rows = totals.values_list("lot__account", "office__clli", *_KEY[2:], *TOTAL_FIGURES)
    left = pl.DataFrame(list(rows), schema=schema | dict.fromkeys(TOTAL_FIGURES, pl.Int64), orient="row")
    found = [summed(store.scan_part(part), _KEY).with_columns(-pl.col(TOTAL_FIGURES)) for part in parts]
    differences = pl.concat([left, *found]).group_by(_KEY).sum().filter(pl.any_horizontal(pl.col(TOTAL_FIGURES) != 0))
    if differences.height:
        _, clli, day, *_ = differences.sort("day", "end_office").row(0)
        yield f"{differences.height:,} of its daily totals differ from its stored calls, the first at {clli} on {day}."


def _line_total_faults(batch: CallBatch, parts: list[CallPart]) -> Iterator[str]:
    left: Counter[tuple[Any, ...]] = Counter()
    totals = LineTotal.objects.filter(lot__batch=batch, lot__purged=None).values_list(
        "lot__account", "lot__month", "line", "service", "calls", "duration_ms"
    )
    found = (row for part in parts for row in summed_by_line(store.scan_part(part)).drop("^.*_day$").iter_rows())
    for sign, rows in ((1, totals), (-1, found)):
        for *key, calls, ms in rows:
            left.update({(*key, "calls"): sign * calls, (*key, "ms"): sign * ms})
    if lines := sorted({key[2] for key, difference in left.items() if difference}):
        yield f"the totals of line {lines[0]} differ from its stored calls."


def billed_usage_faults(account: Account) -> Iterator[str]:
    """A bill carries exactly the calls that are marked as billed on it."""
    for month in sorted((_retail_months_at_fault if account.retail else _access_months_at_fault)(account)):
        yield f"The bill of {month:%Y-%m} does not carry the calls and seconds that are marked as billed on it."


def _access_months_at_fault(account: Account) -> set[date]:
    sums = [Sum(name) for name in TOTAL_FIGURES]
    marked = DailyTotal.objects.filter(lot__account=account, lot__billed_in__isnull=False).values_list("lot__billed_in")
    printed = UsageGroup.objects.filter(invoice__account=account, estimate_basis="").values_list("invoice__month")
    return {row[0] for row in set(marked.annotate(*sums)) ^ set(printed.order_by().annotate(*sums))}


def _retail_months_at_fault(account: Account) -> set[date]:
    left: Counter[tuple[date | None, str]] = Counter()
    marked = LineTotal.objects.filter(lot__account=account, lot__billed_in__isnull=False)
    for month, calls, ms in marked.values_list("lot__billed_in").annotate(Sum("calls"), Sum("duration_ms")):
        left.update({(month, "calls"): calls, (month, "ms"): ms})
    printed = InvoiceLine.objects.filter(invoice__account=account, kind=LineKind.CALLS)
    for month, basis in printed.values_list("invoice__month", "basis"):
        if basis:
            left.subtract({(month, "calls"): basis["recorded_calls"], (month, "ms"): basis["duration_ms"]})
    return {month for (month, _), difference in left.items() if difference and month}
