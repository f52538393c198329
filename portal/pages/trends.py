from dataclasses import dataclass
from datetime import date
from typing import Any, cast
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from billing.invoices.models import Invoice, UsageGroup
from billing.reports.report import FORMATS
from billing.trends.change_report import change_report
from billing.trends.changes import bill_change
from billing.trends.charts import chart_of
from billing.trends.figures import figures, with_previous
from billing.trends.forms import TrendsForm, months_from
from billing.trends.tables import trend_tables
from portal.memory.carriers import Memory
from portal.memory.lists import CarrierRows, TenantList
from portal.pages.base import CarrierRequest, carrier_page, own, remembered
from portal.pages.list_filters import select
from portal.pages.listing import Column, Kind, Listing, Search, link_to

BILLS_ON_A_PAGE = 12

_BILLS = TenantList(
    Invoice, lambda rows: with_previous(rows.only("number", "account_number", "date", "current_charges_cents"))
)


@carrier_page
def invoice_change(request: CarrierRequest, invoice_id: int) -> HttpResponseBase:
    invoice = own(request, Invoice, pk=invoice_id)
    change = bill_change(invoice)
    if change and request.GET.get("format") in FORMATS:
        return change_report(change).download(request.GET["format"])
    context = {"section": "invoices", "invoice": invoice, "change": change, "retail": invoice.account.retail}
    return render(request, "pages/invoice_change.html", context)


def _of_account(invoices: QuerySet[Any], account: str | None) -> QuerySet[Any]:
    return invoices.filter(account__number=account) if account else invoices


def _billed_months(memory: Memory, account: str | None) -> list[date]:
    return list(_of_account(Invoice.objects.of(memory.carrier), account).dates("month", "month"))


def _offices(memory: Memory) -> list[str]:
    return list(
        UsageGroup.objects.of(memory.carrier).order_by("end_office").values_list("end_office", flat=True).distinct()
    )


@dataclass(frozen=True)
class _Scope:
    account: str | None
    place: str | None
    first: date
    last: date
    months: tuple[date, ...]
    retail: bool

    def narrow(self, invoices: QuerySet[Any]) -> QuerySet[Any]:
        return _of_account(invoices, self.account).filter(month__range=(self.first, self.last))


def _charted(memory: Memory, scope: _Scope, query: str) -> dict[str, Any]:
    rows = [
        row for row in figures(scope.narrow(Invoice.objects.of(memory.carrier))) if scope.place in (None, row.place)
    ]
    tables = trend_tables(rows, list(scope.months), retail=scope.retail)
    drawing = {"charts": [(table, chart_of(table)) for table in tables], "query": query, "place": scope.place}
    return {
        "tables": tables,
        "cents": sum(row.cents for row in rows),
        "minutes": sum(row.minutes for row in rows),
        "charts": render_to_string("pages/trend_charts.html", drawing),
    }


@carrier_page
def trends(request: CarrierRequest) -> HttpResponseBase:
    memory = remembered(request)
    if not (billed := memory.recall(_billed_months, None)):
        return render(request, "pages/trends.html", {"section": "trends"})
    numbers, offices = list(memory.accounts.numbers().values()), memory.recall(_offices)
    form = TrendsForm(request.GET, accounts=numbers, offices=offices, months=months_from(billed[0], billed[-1]))
    chosen = form.chosen()
    account, place, retail = chosen.get("account"), chosen.get("office"), request.only_retail
    if account:
        billed = memory.recall(_billed_months, account) or billed
        retail = account in memory.accounts.numbers(retail=True).values()
    first, last = form.period(billed[-1])
    scope = _Scope(account, place, first, last, tuple(months_from(max(first, billed[0]), last)), retail)
    invoices = _BILLS.of(memory).selected(scope, scope.narrow)
    bills = _bills(request, invoices, chosen)
    if not form.errors and (listed := bills.download()):
        return listed
    charted = memory.recall(_charted, scope, f"{urlencode(chosen)}&" if chosen else "")
    asked = next((table for table in charted["tables"] if table.slug == request.GET.get("table")), None)
    if asked and request.GET.get("format") in FORMATS and not form.errors:
        words = " ".join(filter(None, (account, place, f"{first:%Y-%m} to {last:%Y-%m}")))
        return cast(HttpResponseBase, asked.report(words).download(request.GET["format"]))
    context = {
        "section": "trends",
        "any_bill": True,
        "controls": _controls(form, chosen),
        "problems": [error for field in form for error in field.errors],
        "months": scope.months,
        "place": place,
        "bills": bills,
        "bill_count": invoices.count(),
    }
    return render(request, "pages/trends.html", context | charted)


def _controls(form: TrendsForm, chosen: dict[str, str]) -> SafeString:
    """A widget's template takes several milliseconds over a hundred accounts."""
    fields: dict[str, Any] = form.fields
    return SafeString(
        "".join(select(name, each.label, each.choices, chosen.get(name, "")) for name, each in fields.items())
    )


def _bills(request: CarrierRequest, invoices: CarrierRows, chosen: dict[str, str]) -> Listing:
    return Listing(
        request,
        invoices,
        title="Changes between bills",
        columns=[
            Column("Invoice", "number", Kind.CODE, link=link_to("invoice-change")),
            Column("Account", "account_number", Kind.CODE),
            Column("Bill date", "date"),
            Column("Bill before", "previous_cents", Kind.MONEY),
            Column("Current charges", "current_charges_cents", Kind.MONEY, summed=True),
            Column("Difference", "difference_cents", Kind.MONEY),
        ],
        filters=[Search(["number", "account_number"], "Invoice or account")],
        prefix="bills-",
        keep=chosen,
        per_page=BILLS_ON_A_PAGE,
    )
