from urllib.parse import urlencode

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import render

from billing.accounts.models import Account
from billing.invoices.models import Invoice, UsageGroup
from billing.reports.report import FORMATS
from billing.trends.change_report import change_report
from billing.trends.changes import bill_change
from billing.trends.charts import chart_of
from billing.trends.figures import figures, with_previous
from billing.trends.forms import TrendsForm, months_from
from billing.trends.tables import trend_tables
from portal.pages.base import CarrierRequest, carrier_page, own
from portal.pages.listing import Column, Kind, Listing, Search, link_to

BILLS_ON_A_PAGE = 12


@carrier_page
def invoice_change(request: CarrierRequest, invoice_id: int) -> HttpResponseBase:
    invoice = own(request, Invoice, pk=invoice_id)
    change = bill_change(invoice)
    if change and request.GET.get("format") in FORMATS:
        return change_report(change).download(request.GET["format"])
    context = {"section": "invoices", "invoice": invoice, "change": change, "retail": invoice.account.retail}
    return render(request, "pages/invoice_change.html", context)


@carrier_page
def trends(request: CarrierRequest) -> HttpResponseBase:
    invoices = Invoice.objects.of(request.carrier)
    if not (billed := list(invoices.dates("month", "month"))):
        return render(request, "pages/trends.html", {"section": "trends"})
    retail = dict(Account.objects.of(request.carrier).values_list("number", "retail"))
    offices = UsageGroup.objects.of(request.carrier).order_by("end_office").values_list("end_office", flat=True)
    form = TrendsForm(
        request.GET, accounts=list(retail), offices=list(offices.distinct()), months=months_from(billed[0], billed[-1])
    )
    chosen = form.chosen()
    if account := chosen.get("account"):
        invoices = invoices.filter(account__number=account)
        billed = list(invoices.dates("month", "month")) or billed
    first, last = form.period(billed[-1])
    invoices, months = invoices.filter(month__range=(first, last)), months_from(max(first, billed[0]), last)
    bills = _bills(request, invoices, chosen)
    if not form.errors and (listed := bills.download()):
        return listed
    place = chosen.get("office")
    rows = [row for row in figures(invoices) if place in (None, row.place)]
    tables = trend_tables(rows, months, retail=retail[account] if account else request.only_retail)
    asked = next((table for table in tables if table.slug == request.GET.get("table")), None)
    if asked and request.GET.get("format") in FORMATS and not form.errors:
        scope = " ".join(filter(None, (account, place, f"{first:%Y-%m} to {last:%Y-%m}")))
        return asked.report(scope).download(request.GET["format"])
    context = {
        "section": "trends",
        "any_bill": True,
        "form": form,
        "problems": [error for field in form for error in field.errors],
        "query": f"{urlencode(chosen)}&" if chosen else "",
        "months": months,
        "place": place,
        "cents": sum(row.cents for row in rows),
        "minutes": sum(row.minutes for row in rows),
        "charts": [(table, chart_of(table)) for table in tables],
        "bills": bills,
        "bill_count": invoices.count(),
    }
    return render(request, "pages/trends.html", context)


def _bills(request: CarrierRequest, invoices: QuerySet[Invoice], chosen: dict[str, str]) -> Listing:
    return Listing(
        request,
        with_previous(invoices.defer("rating_basis", "call_rating")),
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
