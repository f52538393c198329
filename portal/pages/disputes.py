from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from billing.accounts.models import Account
from billing.common.refusals import RefusedError
from billing.invoices.models import Invoice
from disputes import services
from disputes.forms import DisputeForm
from disputes.models import Dispute
from portal.pages.base import CarrierRequest, carrier_page, own, page_of, posted


@carrier_page
def dispute_list(request: CarrierRequest) -> HttpResponse:
    page = page_of(request, Dispute.objects.of(request.carrier).select_related("invoice"))
    return render(request, "pages/dispute_list.html", {"section": "disputes", "page": page})


@carrier_page
def dispute_detail(request: CarrierRequest, dispute_id: int) -> HttpResponse:
    dispute = own(request, Dispute, pk=dispute_id)
    context = {"section": "disputes", "dispute": dispute, "claims": dispute.lines.select_related("line__group")}
    return render(request, "pages/dispute.html", context)


@carrier_page
def choose_invoice(request: CarrierRequest) -> HttpResponse:
    invoices = [
        invoice
        for account in Account.objects.of(request.carrier)
        for invoice in account.invoices.filter(dispute_by__gte=account.today(), line_count__gt=0)
    ]
    invoices.sort(key=lambda invoice: invoice.dispute_by)
    return render(request, "pages/dispute_choose.html", {"section": "disputes", "invoices": invoices})


@carrier_page
def new_dispute(request: CarrierRequest, invoice_id: int) -> HttpResponse:
    invoice = own(request, Invoice, pk=invoice_id)
    today = invoice.account.today()
    form = DisputeForm(posted(request), invoice=invoice, initial={f"choose_{request.GET.get('line')}": True})
    if form.is_valid():
        try:
            dispute = services.file_dispute(
                invoice=invoice,
                amounts=form.amounts(),
                reason=form.cleaned_data["reason"],
                explanation=form.cleaned_data["explanation"],
                claim_number=form.cleaned_data["claim_number"],
                today=today,
                by=request.user.email,
            )
        except RefusedError as refusal:
            refusal.add_to(form)
        else:
            messages.success(request, "Your dispute was filed.")
            return redirect("dispute", dispute.pk)
    context = {"section": "disputes", "invoice": invoice, "form": form, "days_left": (invoice.dispute_by - today).days}
    return render(request, "pages/dispute_form.html", context)
