"""Presubscribed lines, and billing name and address requests."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from billing.accounts.edge import acting
from billing.accounts.models import Account
from billing.subscribers import names
from billing.subscribers.forms import NameRequestForm
from billing.subscribers.models import LineCount, NameRequest, PicChange
from portal.pages.base import CarrierRequest, access_accounts, carried_out, carrier_page, needs, own, page_of, posted
from portal.people.roles import Right

COUNTS_SHOWN = 36


@carrier_page
def presubscription(request: CarrierRequest) -> HttpResponse:
    access_accounts(request)
    context = {
        "section": "services",
        "counts": LineCount.objects.of(request.carrier).select_related("account")[:COUNTS_SHOWN],
        "page": page_of(request, PicChange.objects.of(request.carrier).select_related("account")),
    }
    return render(request, "pages/presubscription.html", context)


@carrier_page
def name_request_list(request: CarrierRequest) -> HttpResponse:
    context = {
        "section": "services",
        "accounts": [
            each for each in access_accounts(request).filter(closed=None) if each.access_tariff.billing_name_requests
        ],
        "page": page_of(request, NameRequest.objects.of(request.carrier).select_related("account")),
    }
    return render(request, "pages/name_request_list.html", context)


@carrier_page
@needs(Right.ORDERING)
def new_name_request(request: CarrierRequest, account_id: int) -> HttpResponse:
    account, form = own(request, Account, pk=account_id), NameRequestForm(posted(request))
    if made := carried_out(
        form, lambda: names.request_names(account=account, **acting(request, account), **form.cleaned_data)
    ):
        messages.success(request, "Your request was sent.")
        return redirect("name-request", made.pk)
    offer = account.access_tariff.billing_name_requests
    context = {"section": "services", "account": account, "form": form, "terms": offer and offer.on(account.today())}
    return render(request, "pages/name_request_form.html", context)


@carrier_page
def name_request(request: CarrierRequest, request_id: int) -> HttpResponseBase:
    asked = own(request, NameRequest, pk=request_id)
    if request.GET.get("format") == "csv":
        return names.results_download(asked)
    return render(request, "pages/name_request.html", {"section": "services", "asked": asked})
