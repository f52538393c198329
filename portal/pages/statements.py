from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import partial
from operator import itemgetter
from typing import Any

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.html import format_html, format_html_join

from billing.accounts.models import Account
from billing.collections.selectors import open_case, overdue_bills, total_cents
from billing.common.catalog import pinned_catalog
from billing.common.formatting import money
from billing.deposits import selectors as deposits
from billing.deposits.models import MoveKind
from billing.ledger.models import Entry, OpenItem, Payment, PendingCharge
from billing.ledger.selectors import balance, standing_applications, waiting
from billing.reports.period import Period, PeriodForm
from billing.reports.report import FORMATS, Report
from billing.reports.statement import statement
from portal.pages.base import CarrierRequest, carried_out, carrier_page, own
from portal.pages.list_accounts import account_links, chosen_account
from portal.pages.listing import Column, Kind, Listing, Search, label_of, link_to

_invoice = link_to("invoice")


@carrier_page
def first_statement(request: CarrierRequest) -> HttpResponse:
    account = chosen_account(request)
    return redirect("statement", account.pk) if account else redirect("home")


@carrier_page
@pinned_catalog()
def account_statement(request: CarrierRequest, account_id: int) -> HttpResponseBase:
    account = own(request, Account, pk=account_id)
    today, form = account.today(), PeriodForm(request.GET)
    lists = {"pending": _pending(request, account), "deposit_moves": _deposit_moves(request, account)}
    context: dict[str, Any] = {}
    if found := carried_out(form, lambda: statement(account, form.period(today))):
        report = found.report()
        rows = _rows(request, report, found.period)
        if (file_format := request.GET.get("format", "")) in FORMATS and not (rows.chosen or rows.sort):
            return report.download(file_format)
        lists |= {"rows": rows, "payments": _payments(request, account, found.period)}
        context = {"statement": found, "charged": report.totals[3], "credited": report.totals[4]}
    for each in lists.values():
        if download := each.download():
            return download
    context |= {
        "section": "statements",
        "account": account,
        "accounts": account_links(request, "statement"),
        "form": form,
        "balance": balance(account),
        "overdue": total_cents(overdue_bills(account, today)),
        "case": open_case(account),
        "accruing": sum(account.invoices.exclude(accrual=None).values_list("accrual__unbilled_cents", flat=True)),
        "deposit": deposits.held_cents(account),
        "deposit_interest": deposits.interest_so_far(account),
    }
    return render(request, "pages/statement.html", context | lists)


def _rows(request: CarrierRequest, report: Report, period: Period) -> Listing:
    return Listing(
        request,
        report.rows,
        title="Statement",
        columns=[
            Column(each.heading, itemgetter(place), Kind.MONEY if each.money else Kind.TEXT, summed=each.summed)
            for place, each in enumerate(report.columns)
        ],
        filters=[Search([itemgetter(1), itemgetter(2)], "Description or invoice")],
        keep={"start": period.start, "end": period.end},
        per_page=100,
    )


def _pending(request: CarrierRequest, account: Account) -> Listing:
    return Listing(
        request,
        waiting(PendingCharge.objects.of(request.carrier).filter(account=account)),
        title="Waiting for the next bill",
        columns=[
            Column("Date", "day"),
            Column("Description", "description"),
            Column("Amount", "cents", Kind.MONEY, summed=True),
        ],
        filters=[Search(["description"])],
        prefix="waiting-",
    )


def _deposit_moves(request: CarrierRequest, account: Account) -> Listing:
    kind = label_of("kind", MoveKind.choices())
    return Listing(
        request,
        account.deposit_moves.all(),
        title="Deposit",
        columns=[
            Column("Date", "day"),
            Column("What", lambda move: f"{kind(move)} {move.reference}".strip(), sort="kind", note="working"),
            Column("Amount", "cents", Kind.MONEY, summed=True),
        ],
        prefix="deposit-",
    )


def _payments(request: CarrierRequest, account: Account, period: Period) -> Listing:
    payments = Payment.objects.of(request.carrier).filter(account=account, entered__range=(period.start, period.end))
    return Listing(
        request,
        payments.select_related("reversal"),
        title="Payments",
        columns=[
            Column("Received", "received"),
            Column("Payment", "description", sort="reference"),
            Column("Applied to", _applied_in_words, html=_applied),
            Column("Amount", "cents", Kind.MONEY),
        ],
        filters=[Search(["reference", "method"], "Reference or method")],
        prefix="payments-",
        prepare=partial(_with_their_bills, request),
    )


def _with_their_bills(request: CarrierRequest, page: Iterable[Any]) -> list[Any]:
    payments = list(page)
    entries = Entry.objects.of(request.carrier).filter(payment__in=payments).select_related("bill__invoice")
    entries = entries.only("payment", "cents", "bill__number", "bill__brought_forward", "bill__invoice__number")
    applied: dict[int | None, Counter[Any]] = defaultdict(Counter)
    for application in standing_applications(entries):
        if bill := application.entry.bill:
            applied[application.entry.payment_id][bill if bill.brought_forward else bill.invoice] += application.cents
    for payment in payments:
        payment.applied = applied[payment.pk]
    return payments


def _applied_in_words(payment: Any) -> str:
    if not payment.stands:
        return "Returned" if payment.reversal.returned else "Reversed"
    return ", ".join(f"{invoice} {money(cents)}" for invoice, cents in payment.applied.items()) or "No bill"


def _applied(payment: Any) -> str:
    if not payment.stands:
        return format_html('<span class="badge rejected">{}</span>', _applied_in_words(payment))
    parts = ((_named(bill), money(cents)) for bill, cents in payment.applied.items())
    return format_html_join(", ", "{} {}", parts) or "No bill"


def _named(bill: Any) -> str:
    """An invoice of the old system has no page."""
    return str(bill) if isinstance(bill, OpenItem) else format_html('<a href="{}">{}</a>', _invoice(bill), bill)
