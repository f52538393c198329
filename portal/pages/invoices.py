from django import forms
from django.contrib import messages
from django.db.models import Exists, OuterRef, Q
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from billing.accounts.edge import acting
from billing.common.call_detail import as_call_detail
from billing.common.catalog import pinned_catalog
from billing.invoices import exports
from billing.invoices.corrections import request_paper_copy
from billing.invoices.derivation import derive
from billing.invoices.models import Invoice, InvoiceLine, LineKind, TrueUp, UsageGroup
from billing.invoices.pdf import pdf_download
from billing.invoices.schedule import local_day
from billing.invoices.selectors import standing, with_balances
from billing.invoices.summary import summarize
from billing.ledger.models import EntryKind
from billing.usage.kept import CallsNotKeptError, refuse_if_purged
from disputes.selectors import why_closed
from disputes.services import why_not_disputable
from portal.pages.base import CarrierRequest, carried_out, carrier_page, needs, own, posted
from portal.pages.invoice_lists import invoice_listing, line_listing
from portal.people.roles import Right
from tariffs.errors import TariffError
from tariffs.rules.charges import filed_price

CALLS_SHOWN = 500


@carrier_page
@pinned_catalog()
def invoice_list(request: CarrierRequest) -> HttpResponseBase:
    invoices = invoice_listing(request)
    return invoices.download() or render(request, "pages/invoice_list.html", {"section": "invoices", "list": invoices})


@carrier_page
def invoice_detail(request: CarrierRequest, invoice_id: int) -> HttpResponseBase:
    invoice = get_object_or_404(with_balances(Invoice.objects.of(request.carrier)), pk=invoice_id)
    if request.GET.get("view") == "lines":
        lines = line_listing(request, invoice)
        shown = {"section": "invoices", "invoice": invoice, "list": lines}
        return lines.download() or render(request, "pages/invoice_lines.html", shown)
    today = local_day(invoice.account, timezone.now())
    context = {
        "section": "invoices",
        "invoice": invoice,
        "standing": standing(invoice, today),
        "summary": summarize(invoice),
        "may_dispute": not why_not_disputable(invoice, today),
        "closed": why_closed(invoice),
        "accrual": getattr(invoice, "accrual", None),
        "true_ups": _true_ups(request, invoice),
        "offers_paper": _offers_paper(invoice),
    }
    return render(request, "pages/invoice.html", context)


def _true_ups(request: CarrierRequest, invoice: Invoice) -> list[TrueUp]:
    """Of this invoice, and those whose difference it shows."""
    previous = invoice.account.invoices.filter(month__lt=invoice.month).order_by("month").last()
    since = invoice.account.entries.filter(
        pk__gt=previous.last_entry_id if previous else 0, pk__lte=invoice.last_entry_id
    )
    credits = since.filter(
        kind=EntryKind.ADJUSTMENT, bill=OuterRef("credits__bill"), day=OuterRef("day"), cents=OuterRef("credits__cents")
    )
    shown = Q(invoice=invoice) | Q(charges__line__invoice=invoice) | Exists(credits)
    return list(TrueUp.objects.of(request.carrier).filter(shown).select_related("invoice").distinct())


@carrier_page
def true_up_detail(request: CarrierRequest, true_up_id: int) -> HttpResponse:
    true_up = own(request, TrueUp, pk=true_up_id)
    return render(
        request, "pages/true_up.html", {"section": "invoices", "true_up": true_up, "lines": true_up.lines.all()}
    )


def _offers_paper(invoice: Invoice) -> bool:
    try:
        return invoice.account.tariff.paper_copy_charge is not None
    except TariffError:
        return False  # An issued invoice stays readable while its tariff is being edited.


@carrier_page
def late_charge(request: CarrierRequest, invoice_id: int) -> HttpResponse:
    invoice = own(request, Invoice, pk=invoice_id)
    accrual = getattr(invoice, "accrual", None)
    context = {"section": "invoices", "invoice": invoice, "accrual": accrual, "steps": accrual and accrual.steps}
    return render(request, "pages/late_charge.html", context)


@carrier_page
@needs(Right.BILLING)
def paper_copy(request: CarrierRequest, invoice_id: int) -> HttpResponse:
    invoice = own(request, Invoice, pk=invoice_id)
    tariff, form = invoice.account.tariff, forms.Form(posted(request))
    if (element := tariff.paper_copy_charge) is None:
        raise Http404
    if carried_out(form, lambda: request_paper_copy(invoice=invoice, **acting(request, invoice.account))):
        messages.success(request, "We will post you a paper copy.")
        return redirect("invoice", invoice.pk)
    price = filed_price(tariff, element, invoice.account.today())
    context = {
        "section": "invoices",
        "invoice": invoice,
        "form": form,
        "charge": tariff.charges[element],
        "price": price,
    }
    return render(request, "pages/paper_copy.html", context)


@carrier_page
def invoice_pdf(request: CarrierRequest, invoice_id: int) -> FileResponse:
    return pdf_download(own(request, Invoice, pk=invoice_id))


@carrier_page
def invoice_csv(request: CarrierRequest, invoice_id: int) -> StreamingHttpResponse:
    return exports.lines_download(own(request, Invoice, pk=invoice_id))


@carrier_page
def line_detail(request: CarrierRequest, invoice_id: int, number: int) -> HttpResponse:
    line = own(request, InvoiceLine, invoice=invoice_id, number=number)
    invoice, not_kept = line.invoice, ""
    try:
        calls = exports.priced_calls(invoice, line).head(CALLS_SHOWN).to_dicts() if line.kind == LineKind.CALLS else []
        if line.group and not line.group.estimated:
            lots = invoice.account.usage_lots.filter(billed_in=invoice.month, month=line.group.first_day.replace(day=1))
            refuse_if_purged(lots)
    except CallsNotKeptError as refusal:
        calls, not_kept = [], str(refusal)
    context = {
        "section": "invoices",
        "invoice": invoice,
        "line": line,
        "steps": derive(line),
        "calls": calls,
        "not_kept": not_kept,
        "claims": line.claims.select_related("dispute"),
        "may_dispute": line.cents > 0 and not why_not_disputable(invoice, local_day(invoice.account, timezone.now())),
    }
    page = render(request, "pages/line.html", context)
    if context["calls"]:
        return as_call_detail(page, f"the calls of line {number} of invoice {invoice}", carrier_id=request.carrier.pk)
    return page


@carrier_page
def group_calls(request: CarrierRequest, invoice_id: int, number: int) -> StreamingHttpResponse:
    return exports.calls_download(own(request, UsageGroup, invoice=invoice_id, number=number))


@carrier_page
def priced_calls(request: CarrierRequest, invoice_id: int, number: int | None = None) -> StreamingHttpResponse:
    line = None if number is None else own(request, InvoiceLine, invoice=invoice_id, number=number)
    return exports.priced_calls_download(own(request, Invoice, pk=invoice_id), line)
