"""The lists of a carrier's invoices, and of one invoice's lines."""

from collections.abc import Iterable
from typing import Any

from django.urls import reverse
from django.utils.safestring import SafeString

from billing.invoices.formatting import period, quantity
from billing.invoices.models import Invoice, LineKind
from billing.invoices.selectors import Standing, open_and_disputed, standing_is, standing_of
from billing.ledger.selectors import open_cents
from portal.memory.lists import TenantList
from portal.pages.base import CarrierRequest, remembered
from portal.pages.list_accounts import account_choice
from portal.pages.listing import Choice, Column, Kind, Listing, Search, actions, date_range, label_of, link_to
from tariffs.vocabulary import Jurisdiction

_pdf, _csv = link_to("invoice-pdf"), link_to("invoice-csv")


def _downloads(invoice: Any) -> str:
    return SafeString(f'<a href="{_pdf(invoice)}">PDF</a> · <a href="{_csv(invoice)}">CSV</a>')


_STORED = ("number", "account_number", "date", "due", "dispute_by", "current_charges_cents")
_INVOICES = TenantList(Invoice, lambda rows: rows.values("pk", "account_id", "open_item_id", *_STORED))
_COLUMNS = [
    Column("Invoice", "number", Kind.CODE, link=link_to("invoice")),
    Column("Account", "account_number", Kind.CODE),
    Column("Bill date", "date"),
    Column("Due", "due"),
    Column("Status", label_of("standing", Standing.choices()), badge="standing"),
    Column("Current charges", "current_charges_cents", Kind.MONEY, summed=True),
    Column("Unpaid", "unpaid", Kind.MONEY, sort=open_cents("open_item"), summed=True),
    Column("In dispute", "disputed", Kind.MONEY, sort=False, summed=True, on_page=False),
    Column("Last day to dispute", "dispute_by", on_page=False),
    actions(_downloads, "Download"),
]


def invoice_listing(request: CarrierRequest) -> Listing:
    accounts = remembered(request).accounts

    def with_standing(invoices: Any, wanted: str) -> Any:
        return standing_is(invoices, Standing(wanted), accounts.before_today("due"))

    def with_balances(page: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
        rows = list(page)
        unpaid, disputed = open_and_disputed([row["open_item_id"] for row in rows])
        for row in rows:
            row |= {"unpaid": unpaid[row["open_item_id"]], "disputed": disputed[row["open_item_id"]]}
            past_due = row["due"] < accounts.today[row["account_id"]]
            row["standing"] = standing_of(
                row["current_charges_cents"], row["unpaid"], row["disputed"], past_due=past_due
            )
        return rows

    return Listing(
        request,
        _INVOICES.of(remembered(request)),
        title="Invoices",
        columns=_COLUMNS,
        prepare=with_balances,
        filters=[
            Search(["number", "account_number"], "Invoice or account"),
            account_choice(request),
            Choice("status", "Status", Standing.choices(), with_standing),
            *date_range("date", "Billed"),
        ],
        empty=(
            "No invoices yet",
            "An account is billed once a month, on its bill day. We will email you when the first bill is ready.",
        ),
    )


def line_listing(request: CarrierRequest, invoice: Invoice) -> Listing:
    def usage(line: Any) -> str:
        return f"{line.group} · {period(line.group)}" if line.group else ""

    retail = invoice.account.retail
    jurisdiction = Column("Jurisdiction", label_of("jurisdiction", Jurisdiction.choices()), sort="jurisdiction")
    return Listing(
        request,
        invoice.lines.select_related("group"),
        title="Invoice lines",
        columns=[
            Column("Invoice", lambda _: invoice.number, on_page=False),
            Column("Line", "number"),
            Column(
                "Charge", "description", note=usage, link=lambda line: reverse("line", args=[invoice.pk, line.number])
            ),
            Column("Usage", usage, on_page=False),
            *([] if retail else [jurisdiction]),
            Column("Quantity", quantity, Kind.NUMBER, sort="quantity"),
            Column("Rate", lambda line: line.rate and f"${line.rate}", Kind.NUMBER),
            Column("Section", lambda line: f"{line.section}{' †' * line.illustrative}", sort="section"),
            Column("Amount", "cents", Kind.MONEY, summed=True),
        ],
        filters=[
            Search(["description", "section", "group__end_office"], "Charge, office or section"),
            Choice("kind", "Kind", LineKind.choices()),
            Choice("jurisdiction", "Jurisdiction", () if retail else Jurisdiction.choices()),
        ],
        empty=("No lines", "This invoice has no charges."),
        keep={"view": "lines"},
        per_page=100,
    )
