"""Presubscribed lines, and billing name and address requests."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from billing.accounts.edge import acting
from billing.accounts.models import Account
from billing.common.call_detail import as_call_detail
from billing.common.catalog import pinned_catalog
from billing.subscribers import names
from billing.subscribers.forms import NameRequestForm
from billing.subscribers.models import LineCount, NameRequest, PicChange
from portal.memory.lists import TenantList
from portal.pages.base import (
    CarrierRequest,
    carried_out,
    carrier_page,
    for_carriers_only,
    needs,
    own,
    posted,
    remembered,
)
from portal.pages.list_accounts import account_choice
from portal.pages.listing import Choice, Column, Kind, Listing, Search, date_range, link_to
from portal.pages.tabs import service_tabs
from portal.people.roles import Right

COUNTS_SHOWN = 36

_new_request = link_to("name-request-new")
_COUNTS = TenantList(LineCount, lambda counts: counts.values("pk", "month", "account__number", "lines"))
_CHANGES = TenantList(
    PicChange,
    lambda rows: rows.values("pk", "day", "account__number", "telephone_number", "charge_id", "first_selection"),
)
_REQUESTS = TenantList(
    NameRequest,
    lambda rows: rows.values("pk", "account__number", "recipient", "numbers", "received", "due", "answered"),
)


@carrier_page
def presubscription(request: CarrierRequest) -> HttpResponseBase:
    for_carriers_only(request)
    account = account_choice(request, retail=False)
    counts = Listing(
        request,
        _COUNTS.of(remembered(request)),
        title="Line counts",
        columns=[
            Column("Month", lambda count: f"{count['month']:%B %Y}", sort="month"),
            Column("Account", "account__number", Kind.CODE),
            Column("Lines", "lines", Kind.NUMBER),
        ],
        filters=[Search(["account__number"], "Account"), account, *date_range("month", "Months")],
        empty=("No line counts", "The billing office counts the lines that are presubscribed to you."),
        prefix="counts-",
        per_page=COUNTS_SHOWN,
    )
    changes = Listing(
        request,
        _CHANGES.of(remembered(request)),
        title="PIC changes",
        columns=[
            Column("Date", "day"),
            Column("Account", "account__number", Kind.CODE),
            Column("Number", "telephone_number", Kind.CODE),
            Column("Charged to you", _whether_charged),
        ],
        filters=[Search(["telephone_number"], "Telephone number"), account, *date_range("day", "Changed")],
        empty=("No PIC changes", "A change appears here when a customer chooses you for long distance."),
        anchor="changes",
    )
    context = {
        "section": "services",
        "counts": counts,
        "changes": changes,
        "tabs": service_tabs(request, "presubscription"),
    }
    return counts.download() or changes.download() or render(request, "pages/presubscription.html", context)


def _whether_charged(change: dict[str, Any]) -> str:
    if change["charge_id"]:
        return "Yes, as you asked"
    return "No: a first selection" if change["first_selection"] else "No"


@carrier_page
@pinned_catalog()
def name_request_list(request: CarrierRequest) -> HttpResponseBase:
    for_carriers_only(request)
    accounts = remembered(request).accounts
    requests = Listing(
        request,
        _REQUESTS.of(remembered(request)),
        title="Billing name requests",
        columns=[
            Column(
                "Request", lambda asked: f"Billing name request {asked['pk']}", sort="pk", link=link_to("name-request")
            ),
            Column("Account", "account__number", Kind.CODE),
            Column("Recipient", "recipient", on_page=False),
            Column("Numbers", lambda asked: len(asked["numbers"]), Kind.NUMBER),
            Column("Received", "received"),
            Column("Answer due", "due"),
            Column("Answered", "answered"),
        ],
        filters=[
            Search(["pk", "recipient", "numbers"], "Request, recipient or number"),
            account_choice(request, retail=False),
            Choice(
                "status",
                "Status",
                [("waiting", "Waiting"), ("answered", "Answered")],
                lambda rows, status: rows.filter(answered__isnull=status == "waiting"),
            ),
            *date_range("received", "Received"),
        ],
        empty=("No requests", "Send a list of telephone numbers, and the answer appears here."),
    )
    offered = [
        {"number": number, "address": _new_request({"pk": pk})}
        for stand_in, ids in accounts.by_tariff
        if not stand_in.retail and stand_in.access_tariff.billing_name_requests
        for pk in ids
        if (number := accounts.open_numbers.get(pk))
    ]
    context = {
        "section": "services",
        "accounts": offered,
        "list": requests,
        "tabs": service_tabs(request, "name-requests"),
    }
    return requests.download() or render(request, "pages/name_request_list.html", context)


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
    results = Listing(
        request,
        asked.results,
        title="Billing names",
        columns=[
            Column("Number", "telephone_number", Kind.CODE),
            Column("Name", lambda row: row["name"] or ("Not on our records" if asked.answered else "")),
            Column("Address", "address"),
        ],
        filters=[Search(["telephone_number", "name", "address"], "Number, name or address")],
        prefix="names-",
        per_page=100,
    )
    response: HttpResponseBase
    if request.GET.get("format") == "csv":
        response = names.results_download(asked)
    else:
        context = {"section": "services", "asked": asked, "list": results}
        response = results.download() or render(request, "pages/name_request.html", context)
    if asked.answered:
        return as_call_detail(response, f"the answer to {str(asked).lower()}", carrier_id=request.carrier.pk)
    return response
