"""Claims for outages."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils import timezone

from billing.accounts.edge import acting
from billing.charges.models import Service
from billing.common.refusals import RefusedError
from disputes import outage_credit, outages
from disputes.forms import OutageForm, OutageTimesForm
from disputes.models import OutageClaim
from portal.pages.base import CarrierRequest, carried_out, carrier_page, needs, own, posted
from portal.pages.services import service_list as service_list  # Also importable from here.
from portal.people.roles import Right


@carrier_page
@needs(Right.BILLING)
def new_claim(request: CarrierRequest, service_id: int) -> HttpResponse:
    service = own(request, Service, pk=service_id)
    form = OutageForm(posted(request), zone=service.account.time_zone)
    if "preview" not in request.POST and (
        claim := carried_out(
            form,
            lambda: outages.claim_outage(
                service=service, now=timezone.now(), by=request.user.email, **form.cleaned_data
            ),
        )
    ):
        messages.success(request, "Your claim was submitted.")
        return redirect("outage", claim.pk)
    context = {"section": "services", "service": service, "form": form, **_credit(service, request.POST)}
    return render(request, "pages/outage_form.html", context)


@carrier_page
def claim_credit(request: CarrierRequest, service_id: int) -> HttpResponse:
    """The form's panel with the credit, fetched again as the times change."""
    return render(request, "pages/outage_credit.html", _credit(own(request, Service, pk=service_id), request.GET))


def _credit(service: Service, entered: QueryDict) -> dict[str, Any]:
    context: dict[str, Any] = {"terms": outage_credit.terms_of(service, service.account.today())}
    form = OutageTimesForm(entered, zone=service.account.time_zone)
    if form.is_valid():
        try:
            context["estimate"] = outages.preview_claim(service=service, now=timezone.now(), **form.cleaned_data)
        except RefusedError as refusal:
            context["problem"] = str(refusal)
    return context


@carrier_page
def claim_detail(request: CarrierRequest, claim_id: int) -> HttpResponse:
    claim = own(request, OutageClaim, pk=claim_id)
    may_cancel = outage_credit.may_cancel(claim.service, claim.account.today())
    context = {"section": "services", "claim": claim, "steps": claim.steps, "may_cancel": may_cancel}
    return render(request, "pages/outage.html", context)


@carrier_page
@needs(Right.ORDERING)
def cancel_service(request: CarrierRequest, service_id: int) -> HttpResponse:
    service = own(request, Service, pk=service_id)
    form, today = forms.Form(posted(request)), service.account.today()
    if not form.is_bound and not outage_credit.may_cancel(service, today):
        return redirect("services")
    if carried_out(form, lambda: outages.cancel_for_outages(service=service, **acting(request, service.account))):
        messages.success(request, f"{service} is cancelled. Today is its last day.")
        return redirect("services")
    context = {"section": "services", "service": service, "form": form, "terms": outage_credit.terms_of(service, today)}
    return render(request, "pages/service_cancel.html", context)
