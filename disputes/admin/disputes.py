from functools import partial
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.urls import URLPattern, path
from django.utils import timezone

from billing.accounts.edge import acting
from billing.common.staff import ReadOnlyInline, ServiceAdmin, admin_link, button, money_column, queue_filter
from billing.invoices.models import Invoice
from disputes import escalations, selectors, services, settlements, spreadsheet, timeline
from disputes.admin import forms as staff_forms
from disputes.forms import AcceptanceForm, MessageForm, RemarkForm
from disputes.models import Attachment, ClaimUpload, Dispute, DisputeLine, DisputeStatus

_BY_LETTER = "For a carrier that wrote to you instead of using the portal."


class ClaimInline(ReadOnlyInline):
    model = DisputeLine
    fields = readonly_fields = ("charge", "disputed", "offered", "upheld")
    disputed = money_column("cents", "disputed")
    offered = money_column("offered_cents", "offered")
    upheld = money_column("upheld_cents", "upheld")

    def charge(self, claim: DisputeLine) -> str:
        return admin_link(claim.line)


def _undecided(dispute: Dispute) -> bool:
    return dispute.undecided


def _denied(dispute: Dispute) -> bool:
    return dispute.status in (DisputeStatus.DENIED, DisputeStatus.PARTLY_UPHELD) and not dispute.appealed


def _as_staff(request: HttpRequest, dispute: Dispute, form: forms.Form) -> dict[str, Any]:
    return {"dispute": dispute, "by_staff": True, **acting(request, dispute.account), **form.cleaned_data}


@admin.register(Dispute)
class DisputeAdmin(ServiceAdmin[Dispute]):
    add_form = staff_forms.ChooseInvoiceForm
    add_title = "Record a dispute that came by letter"
    inlines = (ClaimInline,)
    list_display = ("__str__", "carrier", "invoice", "received", "reason", "disputed", "upheld", "status")
    fields = readonly_fields = (
        "carrier", "invoice", "claim_number", "received", "reason", "disputed", "withheld", "overdue_when_filed",
        "status", "upheld", "timeline",
    )  # fmt: skip
    list_filter = (
        queue_filter(
            undecided=("To decide", lambda: selectors.undecided(Dispute.objects.all())),
            reply=("The carrier wrote last", lambda: Dispute.objects.filter(awaiting_reply=True)),
        ),
        "status",
        "reason",
        "overdue_when_filed",
    )
    list_select_related = ("invoice",)
    search_fields = ("claim_number", "invoice__number", "invoice__account_number", "invoice__carrier_name")
    disputed = money_column("cents", "disputed")
    withheld = money_column("withheld_cents", "withheld")
    upheld = money_column("upheld_cents", "upheld")

    def get_fields(self, request: HttpRequest, obj: Dispute | None = None) -> Any:
        return [name for name in self.fields if name != "overdue_when_filed" or (obj and obj.overdue_when_filed)]

    def carrier(self, dispute: Dispute) -> str:
        return dispute.invoice.carrier_name

    def timeline(self, dispute: Dispute) -> str:
        context = {"events": dispute.events.prefetch_related("attachments"), "file_route": "admin:disputes_attachment"}
        return render_to_string("timeline.html", context)

    def get_urls(self) -> list[URLPattern]:
        download = path(
            "attachments/<int:pk>/", self.admin_site.admin_view(self._attachment), name="disputes_attachment"
        )
        return [download, *super().get_urls()]

    def _attachment(self, request: HttpRequest, pk: int) -> FileResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        return timeline.attachment_download(get_object_or_404(Attachment, pk=pk))

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        """Asks for the invoice first, since the claim's form has a field for each of its lines."""
        if not self.has_add_permission(request):
            raise PermissionDenied
        invoice = Invoice.objects.filter(number=request.GET.get("invoice", "").replace("\0", "")).first()
        if invoice is None:
            return self.form_page(
                request, "Choose the invoice", self.add_form, lambda form: f"?invoice={form.cleaned_data['bill']}"
            )

        def file(form: staff_forms.LetterForm) -> Dispute:
            received = form.cleaned_data["received"]
            return services.file_dispute(
                invoice=invoice, received=received, by_staff=True, **acting(request, invoice.account), **form.claim()
            )

        about = (
            f"Invoice {invoice}, {invoice.carrier_name}. Enter the amount disputed on each line that the letter names."
        )
        return self.form_page(
            request, self.add_title, partial(staff_forms.LetterForm, invoice=invoice), file, explanation=about
        )

    @button(
        "Decide",
        form=staff_forms.DecisionForm,
        when=_undecided,
        explanation="What you do not uphold is denied. After an appeal, enter the regulator's ruling.",
    )
    def decide(self, request: HttpRequest, dispute: Dispute, form: staff_forms.DecisionForm) -> str:
        services.decide_dispute(
            dispute=dispute,
            upheld=form.amounts(),
            seen_as=form.cleaned_data["seen_as"],
            decision=form.cleaned_data["decision"],
            attachments=form.cleaned_data["attachments"],
            **acting(request, dispute.account),
        )
        return "The dispute is decided, and the carrier has been told."

    @button("Offer a settlement", form=staff_forms.OfferForm, when=_undecided)
    def offer(self, request: HttpRequest, dispute: Dispute, form: staff_forms.OfferForm) -> str:
        entered = {name: form.cleaned_data[name] for name in ("text", "seen_as")}
        settlements.offer_settlement(
            dispute=dispute, amounts=form.amounts(), **entered, **acting(request, dispute.account)
        )
        return "The offer is on its way to the carrier."

    @button("Write", form=staff_forms.StaffMessageForm)
    def write(self, request: HttpRequest, dispute: Dispute, form: forms.Form) -> str:
        timeline.post_message(**_as_staff(request, dispute, form))
        return "The note is added." if form.cleaned_data["staff_only"] else "The message is on its way."

    @button("No reply needed", form=forms.Form, when=lambda dispute: dispute.awaiting_reply)
    def read(self, request: HttpRequest, dispute: Dispute, form: forms.Form) -> str:
        timeline.mark_read(dispute=dispute)
        return "The message is off the queue."

    @button(
        "Reject as overdue",
        form=forms.Form,
        when=lambda dispute: dispute.undecided and dispute.overdue_when_filed,
        explanation="The bill was overdue and unpaid when this claim came. The tariff lets you deny it for that alone.",
    )
    def reject(self, request: HttpRequest, dispute: Dispute, form: forms.Form) -> str:
        services.reject_as_overdue(dispute=dispute, **acting(request, dispute.account))
        return "The dispute is denied, and the carrier has been told."

    @button("Record a withdrawal", form=RemarkForm, when=_undecided, explanation=_BY_LETTER)
    def withdraw(self, request: HttpRequest, dispute: Dispute, form: forms.Form) -> str:
        services.withdraw_dispute(**_as_staff(request, dispute, form))
        return "The dispute is withdrawn."

    @button(
        "Record an acceptance",
        form=AcceptanceForm,
        when=lambda dispute: settlements.acceptable_cents(dispute) is not None,
        explanation=_BY_LETTER,
    )
    def accept(self, request: HttpRequest, dispute: Dispute, form: forms.Form) -> str:
        settlements.accept_settlement(**_as_staff(request, dispute, form))
        return "The dispute is settled."

    @button(
        "Record a request for review",
        form=staff_forms.ReviewLetterForm,
        when=lambda dispute: _denied(dispute) and dispute.terms.review_offered and not dispute.reviewed,
        explanation=_BY_LETTER,
    )
    def review(self, request: HttpRequest, dispute: Dispute, form: forms.Form) -> str:
        escalations.request_review(**_as_staff(request, dispute, form))
        return "The dispute is in review."

    @button(
        "Record an appeal",
        form=MessageForm,
        when=lambda dispute: _denied(dispute) and dispute.terms.appeal_to is not None,
        explanation=_BY_LETTER,
    )
    def appeal(self, request: HttpRequest, dispute: Dispute, form: forms.Form) -> str:
        escalations.record_appeal(**_as_staff(request, dispute, form))
        return "The appeal is recorded."


@admin.register(ClaimUpload)
class ClaimUploadAdmin(ServiceAdmin[ClaimUpload]):
    add_form = staff_forms.StaffClaimFileForm
    add_title = "File a carrier's spreadsheet of claims"
    list_display = fields = readonly_fields = ("name", "carrier", "uploaded_at", "uploaded_by", "filed", "refused")

    def add(self, request: HttpRequest, form: Any) -> ClaimUpload:
        entered = dict(form.cleaned_data)
        return spreadsheet.file_claims(
            upload=entered.pop("file"), now=timezone.now(), by=str(request.user), by_staff=True, **entered
        )

    @button("Download each row's result")
    def results(self, request: HttpRequest, upload: ClaimUpload) -> StreamingHttpResponse:
        return spreadsheet.results_download(upload)
