"""Many claims from one spreadsheet. Rows that share a bill and a claim number make one dispute."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.core.files import File
from django.db import transaction
from django.http import StreamingHttpResponse

from billing.accounts.models import Account, Carrier
from billing.accounts.services import lock_accounts
from billing.common.csv_export import csv_download, rows_as_csv
from billing.common.refusals import RefusedError
from billing.common.tables import Columns
from billing.common.tables.cells import MOST_SHEET_BYTES, SmallTable, read_day, read_reference, uploaded_table
from billing.invoices.models import Invoice, LineKind
from disputes import services
from disputes.models import ClaimUpload, Dispute, DisputeReason
from tariffs.rules.calendar import format_day
from tariffs.rules.money import as_dollars

MOST_BYTES = MOST_SHEET_BYTES
MOST_ROWS = 1000
COLUMNS = Columns(
    required=("claim_number", "amount_disputed", "reason"),
    optional=("invoice", "ban", "bill_date", "invoice_line", "amount_withheld", "explanation"),
    other_names={
        "claim": "claim_number",
        "claim no": "claim_number",
        "claim id": "claim_number",
        "amount": "amount_disputed",
        "disputed": "amount_disputed",
        "disputed amount": "amount_disputed",
        "withheld": "amount_withheld",
        "withheld amount": "amount_withheld",
        "reason code": "reason",
        "invoice number": "invoice",
        "invoice no": "invoice",
        "invoice date": "bill_date",
        "account": "ban",
        "account number": "ban",
        "line": "invoice_line",
        "line number": "invoice_line",
        "description": "explanation",
        "comments": "explanation",
    },
)
_SPREAD_OVER = (LineKind.USAGE, LineKind.CALLS, LineKind.RECURRING, LineKind.ONE_TIME)

Cells = dict[str, Any]


@dataclass(frozen=True)
class _Row:
    line: int | None
    cents: int
    withheld_cents: int
    reason: DisputeReason
    explanation: str


@transaction.atomic
def file_claims(
    *,
    carrier: Carrier,
    upload: "File[Any]",
    now: datetime,
    received: date | None = None,
    by: str = "",
    by_staff: bool = False,
) -> ClaimUpload:
    """Each claim is filed whole or refused whole. Sending a file again files nothing twice."""
    table = uploaded_table(upload, COLUMNS, most_rows=MOST_ROWS, date_columns=["bill_date"])
    lock_accounts(Account.objects.of(carrier))
    results: dict[int, Cells] = {}
    claims: dict[tuple[Invoice, str], list[Cells]] = defaultdict(list)
    unplaced: dict[str, int] = {}
    for cells in table.rows:
        results[cells["line"]] = {
            "row": cells["line"],
            "claim_number": cells["claim_number"][:80],
            "dispute": None,
            "reason": "",
        }
        try:
            claims[_invoice(carrier, cells), cells["claim_number"]].append(cells)
        except RefusedError as refusal:
            results[cells["line"]]["reason"] = str(refusal)
            unplaced[cells["claim_number"]] = cells["line"]
    for (invoice, claim_number), rows in claims.items():
        outcome: Cells
        try:
            if claim_number in unplaced:
                raise RefusedError(f"Row {unplaced[claim_number]} of the same claim was refused.")
            parsed = [_parsed(table, cells) for cells in rows]
            acting = {"today": invoice.account.day_of(now), "received": received, "by": by, "by_staff": by_staff}
            outcome = {"dispute": _file(invoice, claim_number, parsed, acting).pk}
        except RefusedError as refusal:
            outcome = {"reason": str(refusal)}
        for cells in rows:
            results[cells["line"]] |= outcome
    return ClaimUpload.objects.create(
        carrier=carrier,
        name=(upload.name or "")[-200:],
        uploaded_at=now,
        uploaded_by=by,
        rows=list(results.values()),
        ignored_columns=table.ignored_columns,
    )


def _invoice(carrier: Carrier, cells: Cells) -> Invoice:
    if cells["problem"]:
        raise RefusedError(cells["problem"])
    if not read_reference(cells["claim_number"]):
        raise RefusedError("Give your claim number. It keeps a claim from being filed twice.")
    if not cells["invoice"] and not (cells["ban"] and cells["bill_date"]):
        raise RefusedError("Give the invoice number, or both the BAN and the bill date.")
    invoices, named = Invoice.objects.of(carrier), []
    if cells["invoice"]:
        invoices = invoices.filter(number__iexact=cells["invoice"])
        named.append(f"numbered {cells['invoice'][:40]}")
    if ban := read_reference(cells["ban"]):
        invoices = invoices.filter(account_number__iexact=ban)
        named.append(f"on account {ban[:40]}")
    if cells["bill_date"]:
        day = read_day(cells["bill_date"])
        invoices = invoices.filter(date=day)
        named.append(f"dated {format_day(day)}")
    found = list(invoices[:2])
    if len(found) != 1:
        raise RefusedError(
            "Several bills have that date. Give the invoice number."
            if found
            else f"You have no invoice {' '.join(named)}."
        )
    return found[0]


def _parsed(table: SmallTable, cells: Cells) -> _Row:
    try:
        line = cells["invoice_line"]
        if line and not re.fullmatch(r"\d{1,9}([.,]0+)?", line, re.ASCII):
            raise RefusedError(f"{line[:40]!r} is not a line number.")
        cents = table.amount(cells, "amount_disputed")
        withheld = table.cents(cells["amount_withheld"]) if cells["amount_withheld"] else 0
        if cents <= 0 or withheld < 0:
            raise RefusedError(
                "The amount disputed must be more than $0.00, and the amount withheld cannot be negative."
            )
        if not cells["reason"]:
            raise RefusedError("Give the reason.")
    except RefusedError as refusal:
        raise RefusedError(f"Row {cells['line']}: {refusal}") from refusal
    code = "_".join(re.findall(r"[a-z]+", cells["reason"].lower()))
    reason = DisputeReason(code) if code in list(DisputeReason) else DisputeReason.OTHER
    own_words = "" if reason == code else cells["reason"]
    explanation = ": ".join(filter(None, [own_words, cells["explanation"]])) or reason.label
    return _Row(int(re.split("[.,]", line)[0]) if line else None, cents, withheld, reason, explanation)


def _file(invoice: Invoice, claim_number: str, rows: list[_Row], acting: Cells) -> Dispute:
    services.refuse_if_not_disputable(invoice, acting["received"] or acting["today"])
    services.refuse_repeated_claim(invoice, claim_number)
    places = Counter(row.line for row in rows)
    if len(rows) > 1 and (None in places or max(places.values()) > 1):
        raise RefusedError("Rows with the same claim number and bill must each name a different line.")
    amounts = {row.line: as_dollars(row.cents) for row in rows if row.line is not None}
    return services.file_dispute(
        invoice=invoice,
        amounts=amounts or services.spread_over_bill(invoice, rows[0].cents, _SPREAD_OVER),
        reason=rows[0].reason,
        explanation="\n".join(dict.fromkeys(row.explanation for row in rows)),
        claim_number=claim_number,
        withheld=as_dollars(sum(row.withheld_cents for row in rows)),
        **acting,
    )


def results_download(upload: ClaimUpload) -> StreamingHttpResponse:
    rows = (
        [row["row"], row["claim_number"], "filed" if row["dispute"] else "refused", row["dispute"] or "", row["reason"]]
        for row in upload.rows
    )
    return csv_download(
        rows_as_csv(("row", "claim_number", "outcome", "dispute", "reason"), rows), f"claims-{upload.pk}-results.csv"
    )


def blank_download() -> StreamingHttpResponse:
    header = (
        "claim_number",
        "ban",
        "bill_date",
        "invoice",
        "invoice_line",
        "amount_disputed",
        "amount_withheld",
        "reason",
        "explanation",
    )
    return csv_download(rows_as_csv(header, []), "claims.csv")
