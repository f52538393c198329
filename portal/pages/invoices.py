from django.http import FileResponse, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from billing.accounts.models import Account
from billing.invoices import exports
from billing.invoices.derivation import derive
from billing.invoices.models import Invoice, InvoiceLine, UsageGroup
from billing.invoices.pdf import pdf_download
from billing.invoices.schedule import local_day
from billing.invoices.selectors import standing, with_balances
from billing.invoices.summary import summarize
from portal.pages.base import CarrierRequest, carrier_page, own, page_of


@carrier_page
def invoice_list(request: CarrierRequest) -> HttpResponse:
    accounts = list(Account.objects.of(request.carrier))
    chosen = next((account for account in accounts if account.number == request.GET.get("account")), None)
    invoices = Invoice.objects.of(request.carrier)
    page = page_of(request, with_balances(invoices.filter(account=chosen) if chosen else invoices))
    today = {account.pk: local_day(account, timezone.now()) for account in accounts}
    rows = [(invoice, standing(invoice, today[invoice.account_id])) for invoice in page]
    context = {"section": "invoices", "page": page, "rows": rows, "accounts": accounts, "chosen": chosen}
    return render(request, "pages/invoice_list.html", context)


@carrier_page
def invoice_detail(request: CarrierRequest, invoice_id: int) -> HttpResponse:
    invoice = get_object_or_404(with_balances(Invoice.objects.of(request.carrier)), pk=invoice_id)
    today = local_day(invoice.account, timezone.now())
    context = {
        "section": "invoices",
        "invoice": invoice,
        "standing": standing(invoice, today),
        "summary": summarize(invoice),
        "may_dispute": today <= invoice.dispute_by,
    }
    return render(request, "pages/invoice.html", context)


@carrier_page
def invoice_pdf(request: CarrierRequest, invoice_id: int) -> FileResponse:
    return pdf_download(own(request, Invoice, pk=invoice_id))


@carrier_page
def invoice_csv(request: CarrierRequest, invoice_id: int) -> StreamingHttpResponse:
    return exports.lines_download(own(request, Invoice, pk=invoice_id))


@carrier_page
def line_detail(request: CarrierRequest, invoice_id: int, number: int) -> HttpResponse:
    line = own(request, InvoiceLine, invoice=invoice_id, number=number)
    invoice = line.invoice
    context = {
        "section": "invoices",
        "invoice": invoice,
        "line": line,
        "steps": derive(line),
        "claims": line.claims.select_related("dispute"),
        "may_dispute": line.cents > 0 and local_day(invoice.account, timezone.now()) <= invoice.dispute_by,
    }
    return render(request, "pages/line.html", context)


@carrier_page
def group_calls(request: CarrierRequest, invoice_id: int, number: int) -> StreamingHttpResponse:
    return exports.calls_download(own(request, UsageGroup, invoice=invoice_id, number=number))
