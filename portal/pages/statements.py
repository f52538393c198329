"""One account's statement, with what waits for its next bill, its payments and its deposit."""

from dataclasses import dataclass
from operator import itemgetter
from typing import Any

from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString

from billing.accounts.models import Account
from billing.accounts.together import read_together
from billing.collections.selectors import open_case, overdue_bills, total_cents
from billing.common.catalog import pinned_catalog
from billing.common.formatting import money
from billing.deposits import selectors as deposits
from billing.deposits.models import MoveKind
from billing.invoices.selectors import where_payments_went
from billing.ledger.models import Payment, PendingCharge
from billing.ledger.selectors import balance, waiting
from billing.reports.period import Period, PeriodForm
from billing.reports.report import FORMATS, Report
from billing.reports.statement import statement
from portal.memory.carriers import Memory
from portal.pages.base import CarrierRequest, carried_out, carrier_page, remembered
from portal.pages.list_accounts import account_switch, chosen_account
from portal.pages.listing import Column, Kind, Listing, Search, label_of, link_to

_invoice = link_to("invoice", int)


@carrier_page
def first_statement(request: CarrierRequest) -> HttpResponse:
    account = chosen_account(request)
    return redirect("statement", account.pk) if account else redirect("home")


@dataclass(frozen=True)
class _Standing:
    account: Account
    figures: dict[str, Any]
    pending: list[PendingCharge]
    deposit_moves: list[Any]


def _standing(memory: Memory, account_id: int) -> _Standing:
    account = Account.objects.of(memory.carrier).select_related("company").get(pk=account_id)
    today = memory.accounts.today[account_id]
    with read_together([account]):
        figures = {
            "balance": balance(account),
            "overdue": total_cents(overdue_bills(account, today)),
            "case": open_case(account),
            "accruing": sum(account.invoices.exclude(accrual=None).values_list("accrual__unbilled_cents", flat=True)),
            "deposit": deposits.held_cents(account),
            "deposit_interest": deposits.interest_so_far(account),
        }
    pending = waiting(PendingCharge.objects.of(memory.carrier).filter(account=account))
    return _Standing(account, figures, list(pending), list(account.deposit_moves.all()))


@dataclass(frozen=True)
class _Activity:
    period: Period
    report: Report
    sums: dict[str, Any]
    payments: list[Any]


def _activity(memory: Memory, account: Account, period: Period) -> _Activity:
    found = statement(account, period)
    report = found.report()
    in_period = Payment.objects.of(memory.carrier).filter(account=account, entered__range=(period.start, period.end))
    payments: list[Any] = list(in_period.select_related("reversal"))
    applied = where_payments_went([each.pk for each in payments])
    for payment in payments:
        payment.applied = applied[payment.pk]
    sums = {"statement": found, "charged": report.totals[3], "credited": report.totals[4]}
    return _Activity(period, report, sums, payments)


@carrier_page
@pinned_catalog()
def account_statement(request: CarrierRequest, account_id: int) -> HttpResponseBase:
    memory, form = remembered(request), PeriodForm(request.GET)
    if account_id not in memory.accounts.today:
        raise Http404
    standing = memory.recall(_standing, account_id)
    account, today = standing.account, memory.accounts.today[account_id]
    lists = {"pending": _pending(request, standing), "deposit_moves": _deposit_moves(request, standing)}
    context = {"section": "statements", "account": account, "form": form, **standing.figures}
    if found := carried_out(form, lambda: memory.recall(_activity, account, form.period(today))):
        rows = _rows(request, found.report, found.period)
        if (file_format := request.GET.get("format", "")) in FORMATS and not (rows.chosen or rows.sort):
            return found.report.download(file_format)
        lists |= {"rows": rows, "payments": _payments(request, found)}
        context |= found.sums
    for each in lists.values():
        if download := each.download():
            return download
    context["switch"] = account_switch(request, "statement", account)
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


def _pending(request: CarrierRequest, standing: _Standing) -> Listing:
    return Listing(
        request,
        standing.pending,
        title="Waiting for the next bill",
        columns=[
            Column("Date", "day"),
            Column("Description", "description"),
            Column("Amount", "cents", Kind.MONEY, summed=True),
        ],
        filters=[Search(["description"])],
        prefix="waiting-",
    )


def _deposit_moves(request: CarrierRequest, standing: _Standing) -> Listing:
    kind = label_of("kind", MoveKind.choices())
    return Listing(
        request,
        standing.deposit_moves,
        title="Deposit",
        columns=[
            Column("Date", "day"),
            Column("What", lambda move: f"{kind(move)} {move.reference}".strip(), sort="kind", note="working"),
            Column("Amount", "cents", Kind.MONEY, summed=True),
        ],
        prefix="deposit-",
    )


def _payments(request: CarrierRequest, activity: _Activity) -> Listing:
    return Listing(
        request,
        activity.payments,
        title="Payments",
        columns=[
            Column("Received", "received"),
            Column("Payment", "description", sort="reference"),
            Column("Applied to", _applied_in_words, html=_applied),
            Column("Amount", "cents", Kind.MONEY),
        ],
        filters=[Search(["reference", "method"], "Reference or method")],
        prefix="payments-",
    )


def _applied_in_words(payment: Any) -> str:
    if not payment.stands:
        return "Returned" if payment.reversal.returned else "Reversed"
    return ", ".join(f"{number} {money(cents)}" for (_, number), cents in payment.applied.items()) or "No bill"


def _applied(payment: Any) -> str:
    if not payment.stands:
        return format_html('<span class="badge rejected">{}</span>', _applied_in_words(payment))
    return SafeString(
        ", ".join(f"{_named(*bill)} {money(cents)}" for bill, cents in payment.applied.items()) or "No bill"
    )


def _named(invoice_id: int | None, number: str) -> str:
    """An invoice of the old system has no page."""
    return f'<a href="{_invoice(invoice_id)}">{escape(number)}</a>' if invoice_id else escape(number)
