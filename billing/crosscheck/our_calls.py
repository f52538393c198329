"""The stored calls of one carrier's accounts. No other carrier's call leaves this module."""

from collections.abc import Sequence
from datetime import date

import polars as pl
from django.db.models import QuerySet

from billing.accounts.models import Account
from billing.crosscheck.records import comparable_numbers
from billing.invoices.models import Invoice
from billing.usage import store
from billing.usage.kept import refuse_if_purged
from billing.usage.models import CallPart, PartKind, UsageLot
from tariffs.rules.calendar import ONE_DAY, add_months, month_of

_COLUMNS = (
    "record_id", "start", "duration_ms", "direction", "calling_number", "called_number", "lrn", "end_office", "route",
    "day", "traffic", "jurisdiction", "intralata", "account_id",
)  # fmt: skip
_UNBILLED = "Recorded, and not yet billed."
_LOT_COLUMNS = pl.Schema({"lot": pl.Int64(), "batch": pl.Int64(), "account_id": pl.Int64(), "month": pl.Date()})


def _calls_of(lots: QuerySet[UsageLot], first: date, last: date) -> pl.LazyFrame | None:
    """Those of these days, each with its `lot`. A stored file is read once, however many accounts it serves."""
    wanted = pl.DataFrame(list(lots.values_list("pk", "batch", "account", "month")), _LOT_COLUMNS, orient="row")
    parts = CallPart.objects.filter(
        batch__in=wanted["batch"].unique().to_list(),
        kind=PartKind.PLACED,
        utc_day__range=(first - ONE_DAY, last + ONE_DAY),
    )
    scans = [
        store.scan_part(part, _COLUMNS)
        .filter(pl.col("account_id").is_in(wanted["account_id"].unique().implode()))
        .with_columns(batch=pl.lit(part.batch_id, pl.Int64))
        for part in parts.order_by("utc_day", "pk")
    ]
    if not scans:
        return None
    return (
        pl.concat(scans)
        .filter(pl.col("day").is_between(first, last))
        .with_columns(month=pl.col("day").dt.month_start())
        .join(wanted.lazy(), on=("batch", "account_id", "month"), maintain_order="left")
        .drop("batch", "account_id", "month")
        .with_columns(**comparable_numbers())
    )


def billed_lots(invoice: Invoice) -> QuerySet[UsageLot]:
    return UsageLot.objects.filter(account=invoice.account_id, billed_in=invoice.month)


def calls_around(invoice: Invoice, months: Sequence[date], theirs: pl.DataFrame) -> pl.DataFrame:
    """The bill's calls, and the same carrier's other calls of those days that the file might mean.

    `elsewhere` is null for the bill's, and says where each of the others is. Those of the account's earlier bills come
    first, so that of a call that was billed twice, the later charge is the one left without a match.
    """
    refuse_if_purged(billed_lots(invoice))
    first, last = months[0] - ONE_DAY, add_months(months[-1], 1)
    billed = _calls_of(billed_lots(invoice), first, last)
    if billed is None:
        raise FileNotFoundError(f"The calls of invoice {invoice} are not stored.")
    frames = [billed.with_columns(elsewhere=pl.lit(None, pl.String))]
    others = UsageLot.objects.filter(
        account__carrier=invoice.account.carrier_id, account__retail=False, month__range=(month_of(first), last)
    ).exclude(pk__in=billed_lots(invoice))
    if (nearby := _calls_of(others, first, last)) is not None:
        where = pl.col("lot").replace_strict(_whereabouts(invoice, others), return_dtype=pl.String)
        meant = (
            nearby.filter(pl.col("called").is_in(theirs["called"].implode())).with_columns(elsewhere=where).collect()
        )
        earlier = others.filter(account=invoice.account_id, billed_in__lt=invoice.month).values_list("pk", flat=True)
        before = pl.col("lot").is_in(list(earlier))
        frames = [meant.lazy().filter(before), *frames, meant.lazy().filter(~before)]
    return pl.concat(frames).drop("lot").collect()


def _whereabouts(invoice: Invoice, lots: QuerySet[UsageLot]) -> dict[int, str]:
    bills = Invoice.objects.of(invoice.account.carrier).filter(month__in=lots.values("billed_in"))
    numbers = {(account, month): number for account, month, number in bills.values_list("account", "month", "number")}
    return {
        lot: f"Billed on invoice {numbers[account, month]}." if month and (account, month) in numbers else _UNBILLED
        for lot, account, month in lots.values_list("pk", "account", "billed_in")
    }


def calls_of_quarter(account: Account, quarter: date) -> pl.DataFrame:
    """Only who called whom, which way and at which office."""
    last, columns = add_months(quarter, 3) - ONE_DAY, ("calling", "called", "direction", "end_office")
    lots = account.usage_lots.filter(month__range=(quarter, last))
    refuse_if_purged(lots)
    calls = _calls_of(lots, quarter, last)
    if calls is None:
        return pl.DataFrame(schema=dict.fromkeys(columns, pl.String))
    return calls.select(columns).unique().collect()
