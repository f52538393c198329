from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from billing.accounts.edge import acting
from billing.common.catalog import pinned_catalog
from billing.invoices.models import Invoice
from disputes import services, settlements, spreadsheet, timeline
from disputes.forms import ClaimFileForm, DisputeForm, MessageForm
from disputes.models import Attachment, ClaimUpload, Dispute, DisputeEvent, DisputeReason
from disputes.next_steps import NEXT_STEPS, open_steps
from portal.pages import dispute_lists
from portal.pages.base import CarrierRequest, carried_out, carrier_page, changes_need, needs, own, posted
from portal.people.roles import Right
from tariffs.rules.money import as_dollars


@carrier_page
def dispute_list(request: CarrierRequest) -> HttpResponseBase:
    disputes = dispute_lists.dispute_listing(request)
    return disputes.download() or render(request, "pages/dispute_list.html", {"section": "disputes", "list": disputes})


@carrier_page
@changes_need(Right.BILLING)
def dispute_detail(request: CarrierRequest, dispute_id: int) -> HttpResponse:
    dispute = own(request, Dispute, pk=dispute_id)
    form, today = MessageForm(posted(request), request.FILES or None), dispute.account.today()
    if carried_out(
        form, lambda: timeline.post_message(dispute=dispute, **acting(request, dispute.account), **form.cleaned_data)
    ):
        messages.success(request, "Your message was sent.")
        return redirect("dispute", dispute.pk)
    context = {
        "section": "disputes",
        "dispute": dispute,
        "claims": dispute.lines.select_related("line__group"),
        "events": DisputeEvent.objects.of(request.carrier).filter(dispute=dispute).prefetch_related("attachments"),
        "next_steps": open_steps(dispute, today),
        "form": form,
    }
    return render(request, "pages/dispute.html", context)


@carrier_page
@needs(Right.BILLING)
def next_step(request: CarrierRequest, dispute_id: int, step: str) -> HttpResponse:
    dispute = own(request, Dispute, pk=dispute_id)
    if step not in NEXT_STEPS:
        raise Http404
    chosen, acceptable = NEXT_STEPS[step], settlements.acceptable_cents(dispute)
    form = chosen.form(posted(request), request.FILES or None)
    if not form.is_bound and not chosen.possible(dispute, dispute.account.today()):
        return redirect("dispute", dispute.pk)
    if carried_out(
        form, lambda: chosen.service(dispute=dispute, **acting(request, dispute.account), **form.cleaned_data)
    ):
        messages.success(request, chosen.done)
        return redirect("dispute", dispute.pk)
    form.fields["text"].required = step in ("review", "appeal")
    context = {"section": "disputes", "dispute": dispute, "step": step, "label": chosen.label, "form": form}
    return render(
        request, "pages/dispute_step.html", context | {"acceptable": acceptable, "amount": as_dollars(acceptable or 0)}
    )


@carrier_page
def attachment(request: CarrierRequest, attachment_id: int) -> FileResponse:
    return timeline.attachment_download(own(request, Attachment, pk=attachment_id))


@carrier_page
@needs(Right.BILLING)
def upload_claims(request: CarrierRequest) -> HttpResponseBase:
    form = ClaimFileForm(posted(request), request.FILES or None)

    def file_claims() -> ClaimUpload:
        return spreadsheet.file_claims(
            carrier=request.carrier, upload=form.cleaned_data["file"], now=timezone.now(), by=request.user.email
        )

    if upload := carried_out(form, file_claims):
        return redirect("claim-upload", upload.pk)
    uploads = dispute_lists.upload_listing(request)
    reasons = DisputeReason.choices_for(retail=request.only_retail)
    context = {"section": "disputes", "form": form, "uploads": uploads, "reasons": reasons}
    return uploads.download() or render(request, "pages/claim_upload_form.html", context)


@carrier_page
def blank_claims(request: CarrierRequest) -> StreamingHttpResponse:
    return spreadsheet.blank_download()


@carrier_page
def claim_upload(request: CarrierRequest, upload_id: int) -> HttpResponseBase:
    upload = own(request, ClaimUpload, pk=upload_id)
    if request.GET.get("format") == "csv":
        return spreadsheet.results_download(upload)
    rows = dispute_lists.upload_row_listing(request, upload)
    context = {"section": "disputes", "upload": upload, "list": rows}
    return rows.download() or render(request, "pages/claim_upload.html", context)


@carrier_page
@needs(Right.BILLING)
@pinned_catalog()
def choose_invoice(request: CarrierRequest) -> HttpResponseBase:
    invoices = dispute_lists.disputable_listing(request)
    context = {"section": "disputes", "list": invoices}
    return invoices.download() or render(request, "pages/dispute_choose.html", context)


@carrier_page
@needs(Right.BILLING)
def new_dispute(request: CarrierRequest, invoice_id: int) -> HttpResponse:
    invoice = own(request, Invoice, pk=invoice_id)
    today = invoice.account.today()
    ticked = {f"choose_{request.GET.get('line')}": True}
    form = DisputeForm(posted(request), request.FILES or None, invoice=invoice, initial=ticked)
    if dispute := carried_out(
        form, lambda: services.file_dispute(invoice=invoice, **acting(request, invoice.account), **form.claim())
    ):
        messages.success(request, "Your dispute was filed.")
        return redirect("dispute", dispute.pk)
    context = {
        "section": "disputes",
        "invoice": invoice,
        "form": form,
        "days_left": (invoice.dispute_by - today).days,
        "why_not": services.why_not_disputable(invoice, today),
    }
    return render(request, "pages/dispute_form.html", context)
