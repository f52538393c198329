"""The lists of disputes, of the invoices that can be disputed, and of spreadsheets of claims."""

from typing import Any

from django.db.models import QuerySet
from django.utils.safestring import SafeString

from billing.common.formatting import money
from billing.invoices.models import Invoice
from disputes.models import ClaimUpload, Dispute, DisputeReason, DisputeStatus
from disputes.selectors import not_closed
from portal.memory.lists import TenantList
from portal.pages.base import CarrierRequest, remembered
from portal.pages.list_accounts import account_choice
from portal.pages.listing import (
    Choice,
    Column,
    Kind,
    Listing,
    Search,
    actions,
    date_range,
    label_of,
    link_to,
)

_new_dispute, _dispute_of_row = link_to("dispute-new"), link_to("dispute", "dispute")

_DISPUTE_COLUMNS = [
    Column(
        "Dispute",
        lambda row: f"Dispute {row['pk']}",
        Kind.CODE,
        sort="pk",
        link=link_to("dispute"),
        note="claim_number",
    ),
    Column("Claim", "claim_number", on_page=False),
    Column(
        "Invoice", "invoice__number", Kind.CODE, link=link_to("invoice", "invoice_id"), note="invoice__account_number"
    ),
    Column("Account", "invoice__account_number", on_page=False),
    Column("Received", "received"),
    Column("Reason", label_of("reason", DisputeReason.choices()), sort="reason"),
    Column(
        "Status",
        label_of("status", DisputeStatus.choices()),
        sort="status",
        badge="status",
        note=lambda row: row["offered_cents"] and f"{money(row['offered_cents'])} offered",
    ),
    Column("Disputed", "cents", Kind.MONEY, summed=True),
    Column("Withheld", "withheld_cents", Kind.MONEY, summed=True, on_page=False),
    Column("Upheld", lambda row: row["decided"] and row["upheld_cents"], Kind.MONEY, sort="upheld_cents", summed=True),
    Column("Decided", "decided", on_page=False),
]


_DISPUTES = TenantList(
    Dispute,
    lambda disputes: disputes.values(
        *("pk", "claim_number", "invoice_id", "invoice__number", "invoice__account_number", "received", "decided"),
        *("reason", "status", "cents", "withheld_cents", "offered_cents", "upheld_cents"),
    ),
)
_INVOICES = TenantList(
    Invoice,
    lambda invoices: invoices.order_by("dispute_by", "account_number").values(
        "pk", "number", "account_number", "date", "dispute_by", "current_charges_cents"
    ),
)


def dispute_listing(request: CarrierRequest) -> Listing:
    return Listing(
        request,
        _DISPUTES.of(remembered(request)),
        title="Disputes",
        columns=_DISPUTE_COLUMNS,
        filters=[
            Search(["pk", "claim_number", "invoice__number", "explanation"], "Number, claim or invoice"),
            account_choice(request, "invoice__account__number"),
            Choice("status", "Status", DisputeStatus.choices()),
            Choice("reason", "Reason", DisputeReason.choices_for(retail=request.only_retail)),
            *date_range("received", "Received"),
        ],
        empty=(
            "No disputes",
            "If a charge looks wrong, open its line on the invoice to see how it was worked out. "
            "Each invoice shows its last day to dispute.",
        ),
    )


def disputable_listing(request: CarrierRequest) -> Listing:
    memory = remembered(request)

    def in_time(invoices: QuerySet[Any]) -> QuerySet[Any]:
        return not_closed(invoices).filter(~memory.accounts.before_today("dispute_by"), line_count__gt=0)

    return Listing(
        request,
        _INVOICES.of(memory).selected("in time", in_time),
        title="Invoices open to dispute",
        columns=[
            Column("Invoice", "number", Kind.CODE, link=link_to("invoice")),
            Column("Account", "account_number", Kind.CODE),
            Column("Bill date", "date"),
            Column("Last day to dispute", "dispute_by"),
            Column("Current charges", "current_charges_cents", Kind.MONEY, summed=True),
            actions(lambda row: SafeString(f'<a class="button" href="{_new_dispute(row)}">Choose lines</a>')),
        ],
        filters=[
            Search(["number", "account_number"], "Invoice or account"),
            account_choice(request),
            *date_range("date", "Billed"),
        ],
        empty=("Nothing to dispute", "No invoice with charges is still within its time for disputes."),
    )


def upload_listing(request: CarrierRequest) -> Listing:
    return Listing(
        request,
        ClaimUpload.objects.of(request.carrier),
        title="Spreadsheets of claims",
        columns=[
            Column("File", "name", link=link_to("claim-upload")),
            Column("Sent", "uploaded_at"),
            Column("By", "uploaded_by"),
            Column("Rows filed", "filed", Kind.NUMBER, sort=False),
            Column("Rows refused", "refused", Kind.NUMBER, sort=False),
        ],
        filters=[Search(["name", "uploaded_by"], "File or sender"), *date_range("uploaded_at__date", "Sent")],
        prefix="files-",
    )


def upload_row_listing(request: CarrierRequest, upload: ClaimUpload) -> Listing:
    return Listing(
        request,
        [row | {"result": "Filed" if row["dispute"] else "Refused"} for row in upload.rows],
        title="Results of claims",
        columns=[
            Column("Row", "row"),
            Column("Claim", "claim_number", Kind.CODE),
            Column("Result", "result", badge=lambda row: "paid" if row["dispute"] else "rejected"),
            Column(
                "Details",
                lambda row: f"Dispute {row['dispute']}" if row["dispute"] else row["reason"],
                link=_dispute_of_row,
            ),
        ],
        filters=[
            Search(["claim_number", "reason"], "Claim or reason"),
            Choice("result", "Result", [("Filed", "Filed"), ("Refused", "Refused")]),
        ],
        empty=("No rows", "The file had no claims."),
        prefix="rows-",
        per_page=100,
    )
