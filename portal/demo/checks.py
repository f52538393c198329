"""A finished bill check, from a carrier's file that differs from the bill in a few ways."""

import polars as pl
from django.core.files.base import ContentFile
from django.utils import timezone

from billing.common.jobs import replaying
from billing.crosscheck import services, tasks
from billing.crosscheck.models import BillCheck
from billing.invoices.models import Invoice
from billing.usage import store
from billing.usage.selectors import billed_lot_ids
from portal.demo import cast


def seed_bill_check(carrier_name: str = cast.NORTHWIND) -> BillCheck:
    """Of the largest of the carrier's latest bills that carry calls."""
    bills = Invoice.objects.filter(account__carrier__name=carrier_name).order_by("-month", "-current_charges_cents")
    invoice = next(each for each in bills if not services.why_not_checkable(each))
    lots = store.scan_lots(invoice.account_id, billed_lot_ids(invoice.account, bill_month=invoice.month))
    file = ContentFile(
        _as_the_carrier_has_them(pl.concat(lots.values()).collect()).write_csv().encode(), "switch-records.csv"
    )
    with replaying():  # Run here and now, and not by a worker.
        check = services.start_check(invoice=invoice, file=file, time_zone="UTC", now=timezone.now())
    tasks.run_bill_check(check.pk)
    check.refresh_from_db()
    return check


def _as_the_carrier_has_them(calls: pl.DataFrame) -> pl.DataFrame:
    """Its clock is two seconds fast. It lacks some calls, has others shorter or interstate, and has one more."""
    place, seconds = pl.int_range(pl.len()), pl.col("duration_ms") // 1000
    moved = (place % 37 == 5) & (pl.col("jurisdiction") == "intrastate")
    theirs = (
        calls.sort("start", "line")
        .with_columns(
            start=pl.col("start") + pl.duration(seconds=2),
            seconds=pl.when(place % 53 == 3).then(seconds // 2).otherwise(seconds),
            jurisdiction=pl.when(moved).then(pl.lit("interstate")).otherwise("jurisdiction"),
        )
        .filter(place % 61 != 7)
    )
    extra = theirs.head(1).with_columns(pl.col("start") + pl.duration(minutes=17))
    return pl.concat([theirs, extra, theirs.tail(1)]).select(
        pl.col("calling_number").alias("ANI"),
        pl.col("called_number").alias("Dialed Number"),
        pl.col("start").dt.to_string("%Y-%m-%d %H:%M:%S").alias("Connect Time"),
        pl.col("seconds").alias("Duration"),
        pl.col("direction").alias("Direction"),
        pl.col("jurisdiction").alias("Jurisdiction"),
    )
