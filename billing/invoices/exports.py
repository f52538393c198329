"""Invoices for other programs: JSON, a CSV of lines, and a CSV of the calls behind a group."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import polars as pl
from django.http import StreamingHttpResponse

from billing.common.call_detail import as_call_detail
from billing.common.csv_export import csv_download, frames_as_csv, rows_as_csv
from billing.invoices.call_rating import rating_of
from billing.invoices.models import Invoice, InvoiceLine, LineKind, UsageGroup
from billing.usage.durations import as_seconds
from billing.usage.selectors import BILLED_CALL_COLUMNS, billed_calls, billed_lot_ids
from tariffs.rules.money import as_dollars
from tariffs.schema.periods import Periods

LINE_COLUMNS = (
    "invoice", "account", "bill_date", "line", "kind", "description", "end_office", "first_day", "last_day",
    "traffic", "route", "calls", "seconds", "minutes", "piu", "piu_source", "interstate_share", "pvu",
    "jurisdiction", "element", "quantity", "unit", "miles", "billing_percent", "tandems", "rate",
    "tariff", "section", "illustrative", "amount", "for_bill", "estimated", "period", "lata",
)  # fmt: skip
RETAIL_LINE_COLUMNS = (
    "invoice", "account", "bill_date", "line", "telephone_number", "kind", "description", "element", "quantity",
    "unit", "rate", "tariff", "section", "amount", "for_bill",
)  # fmt: skip
PRICED_CALL_COLUMNS = (
    "line", "start_time", "called_number", "service", "duration_seconds", "billed_seconds", "band", "in_allowance",
    "amount", "record_id", "import", "file_line",
)  # fmt: skip


def all_bills() -> list[dict[str, Any]]:
    invoices = Invoice.objects.order_by("account_number", "month").prefetch_related(
        "groups", "lines__group", "lines__for_bill", "lines__service__account"
    )
    return [bill_facts(invoice) for invoice in invoices.iterator(chunk_size=100)]


def bill_facts(invoice: Invoice) -> dict[str, Any]:
    return {
        "account": invoice.account_number,
        "number": invoice.number,
        "month": f"{invoice.month:%Y-%m}",
        "date": str(invoice.date),
        "due": str(invoice.due),
        "dispute_by": str(invoice.dispute_by),
        "illustrative": invoice.illustrative,
        "previous_balance": str(as_dollars(invoice.previous_balance_cents)),
        "payments": str(as_dollars(invoice.payments_cents)),
        "adjustments": str(as_dollars(invoice.adjustments_cents)),
        "current_charges": str(as_dollars(invoice.current_charges_cents)),
        "balance_due": str(as_dollars(invoice.balance_due_cents)),
        "usage": [
            _group_facts(group) | {"interstate": group.interstate, "intrastate": group.intrastate, "voip": group.voip}
            for group in invoice.groups.all()
        ],
        "lines": [_line_facts(line) for line in invoice.lines.all()],
    }


def _group_facts(group: UsageGroup) -> dict[str, Any]:
    return {
        "end_office": group.end_office,
        "first_day": str(group.first_day),
        "last_day": str(group.last_day),
        "traffic": group.traffic,
        "route": group.route,
        "calls": group.calls,
        "seconds": str(group.seconds),
        "minutes": group.minutes,
        "piu": group.piu,
        "piu_source": group.piu_source,
        "interstate_share": _decimal_text(group.share),
        "pvu": None if group.pvu is None else _decimal_text(group.pvu),
        **({"estimated": True} if group.estimated else {}),
        **{name: value for name in ("period", "lata") if (value := getattr(group, name))},
    }


def _decimal_text(share: Fraction) -> str:
    # Not the stored fraction, which a spreadsheet would take for a date.
    return f"{Decimal(share.numerator) / share.denominator:f}"


def _line_facts(line: InvoiceLine) -> dict[str, Any]:
    facts = {
        "line": line.number,
        "kind": line.kind,
        "description": line.description,
        **(_group_facts(line.group) if line.group else {}),
        "jurisdiction": line.jurisdiction,
        "element": line.element,
        **({"interstate_share": _decimal_text(Fraction(line.share["fraction"]))} if line.share else {}),
        "quantity": None if line.quantity is None else str(line.quantity),
        "unit": line.unit,
        "miles": line.miles,
        "billing_percent": line.billing_percent,
        "tandems": line.tandems,
        "rate": line.rate,
        "tariff": line.tariff_code,
        "section": line.section,
        "illustrative": line.illustrative,
        "amount": str(as_dollars(line.cents)),
        "telephone_number": line.telephone_number,
        "for_bill": line.for_bill and f"{line.for_bill.month:%Y-%m}",
    }
    return {name: value for name, value in facts.items() if value not in (None, "")}


def lines_download(invoice: Invoice) -> StreamingHttpResponse:
    heading = {"invoice": invoice.number, "account": invoice.account_number, "bill_date": invoice.date}
    lines = [
        heading | _line_facts(line) for line in invoice.lines.select_related("group", "for_bill", "service__account")
    ]
    columns = RETAIL_LINE_COLUMNS if invoice.account.retail else LINE_COLUMNS
    rows = ([line.get(column, "") for column in columns] for line in lines)
    return csv_download(rows_as_csv(columns, rows), f"{invoice.number}.csv")


def calls_download(group: UsageGroup) -> StreamingHttpResponse:
    invoice = group.invoice
    periods = Periods.model_validate((invoice.rating_basis or {})["periods"]) if group.period else None
    calls = billed_calls(invoice.account, bill_month=invoice.month, group=group.key, periods=periods)
    name = f"{invoice.number}-{group.end_office}-{group.first_day}-{group.traffic}-{group.route}-calls.csv"
    download = csv_download(frames_as_csv(BILLED_CALL_COLUMNS, calls), name)
    return as_call_detail(download, name, carrier_id=invoice.account.carrier_id)


def priced_calls(invoice: Invoice, line: InvoiceLine | None = None) -> pl.DataFrame:
    """A retail bill's calls, or one line's, each with its price as it was billed."""
    if not invoice.call_rating or (line and line.kind != LineKind.CALLS):
        return pl.DataFrame(schema=dict.fromkeys(PRICED_CALL_COLUMNS, pl.String))
    account, rating = invoice.account, rating_of(invoice)
    lot_ids = billed_lot_ids(account, bill_month=invoice.month)
    calls = pl.concat(calls.with_columns(month=pl.lit(str(month))) for month, calls in rating.priced(account, lot_ids))
    if line and line.basis:
        calls = calls.filter(month=line.basis["month"], end_office=line.basis["line"], service=line.element)
    return calls.sort("end_office", "start", maintain_order=True).select(
        "record_id", "called_number", "service", "billed_seconds", "band", "in_allowance", "import",
        file_line="line",
        line="end_office",
        start_time=pl.col("start").dt.convert_time_zone(rating.zone.key).dt.to_string("%Y-%m-%dT%H:%M:%S%.f%:z"),
        duration_seconds=as_seconds(pl.col("duration_ms")),
        amount=(pl.col("cents").cast(pl.Decimal(18, 2)) / 100).cast(pl.Decimal(18, 2)),
    )  # fmt: skip


def priced_calls_download(invoice: Invoice, line: InvoiceLine | None = None) -> StreamingHttpResponse:
    name = f"{invoice.number}{f'-line-{line.number}' if line else ''}-calls.csv"
    download = csv_download(frames_as_csv(PRICED_CALL_COLUMNS, priced_calls(invoice, line).iter_slices(50_000)), name)
    return as_call_detail(download, name, carrier_id=invoice.account.carrier_id)
