"""The list of a carrier's invoices."""

from typing import Any

from django.utils import timezone
from django.utils.html import format_html

from billing.accounts.models import Account
from billing.invoices.models import Invoice
from billing.invoices.schedule import local_day
from billing.invoices.selectors import Standing, standing, standing_is, with_balances
from portal.pages.base import CarrierRequest
from portal.pages.listing import Choice, Column, Kind, Listing, Search, actions, date_range, link_to

_pdf, _csv = link_to("invoice-pdf"), link_to("invoice-csv")


def _downloads(invoice: Any) -> str:
    return format_html('<a href="{}">PDF</a> · <a href="{}">CSV</a>', _pdf(invoice), _csv(invoice))


def invoice_listing(request: CarrierRequest) -> Listing:
    accounts = list(Account.objects.of(request.carrier))
    today = {account.pk: local_day(account, timezone.now()) for account in accounts}

    def status(invoice: Any) -> Standing:
        return standing(invoice, today[invoice.account_id])

    return Listing(
        request,
        with_balances(Invoice.objects.of(request.carrier)),
        title="Invoices",
        columns=[
            Column("Invoice", "number", Kind.CODE, link=link_to("invoice")),
            Column("Account", "account_number", Kind.CODE),
            Column("Bill date", "date"),
            Column("Due", "due"),
            Column("Status", lambda invoice: status(invoice).label, badge=status),
            Column("Current charges", "current_charges_cents", Kind.MONEY, summed=True),
            Column("Unpaid", "open_cents", Kind.MONEY, summed=True),
            Column("In dispute", "disputed_cents", Kind.MONEY, summed=True, on_page=False),
            Column("Last day to dispute", "dispute_by", on_page=False),
            actions(_downloads, "Download"),
        ],
        filters=[
            Search(["number", "account_number"], "Invoice or account"),
            Choice("account", "Account", ((each.number, each.number) for each in accounts), "account__number"),
            Choice("status", "Status", Standing.choices(), lambda rows, to: standing_is(rows, Standing(to), today)),
            *date_range("date", "Billed"),
        ],
        empty=(
            "No invoices yet",
            "An account is billed once a month, on its bill day. We will email you when the first bill is ready.",
        ),
    )
