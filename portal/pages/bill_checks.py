from typing import Any, cast

from django import forms
from django.contrib import messages
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from billing.accounts.edge import acting
from billing.common.fields import DollarsField, LongTextField
from billing.crosscheck import services
from billing.crosscheck.documents import lines_download
from billing.crosscheck.forms import CheckForm
from billing.crosscheck.models import DIFFERENCES, SET_ASIDE, BillCheck, JobStatus
from billing.invoices.models import Invoice, UsageGroup
from disputes import from_checks
from portal.memory.lists import TenantList
from portal.pages.base import (
    CarrierRequest,
    carried_out,
    carrier_page,
    changes_need,
    for_carriers_only,
    needs,
    own,
    posted,
    remembered,
)
from portal.pages.check_progress import without_result
from portal.pages.findings_list import findings_page
from portal.pages.list_accounts import account_choice
from portal.pages.listing import Choice, Column, Kind, Listing, Search, date_range, label_of, link_to
from portal.people.roles import Right


class FindingsDisputeForm(forms.Form):
    lines = forms.TypedMultipleChoiceField(
        coerce=int, error_messages={"required": "Choose at least one line to dispute."}
    )
    claim_number = forms.CharField(max_length=40, required=False, help_text="Your own reference for this claim.")
    withheld = DollarsField(label="Amount withheld", required=False, help_text="How much of it you are not paying.")
    explanation = LongTextField(
        label="Remarks",
        max_length=from_checks.MOST_EXPLANATION,
        required=False,
        help_text="An account of this check is added, with its priced lines and its calls attached.",
    )
    despite_warnings = forms.BooleanField(label="I have read the warnings, and still wish to file", required=False)

    def __init__(self, data: Any, *, claimable: dict[int, int]) -> None:
        super().__init__(data, initial={"lines": [str(number) for number, cents in claimable.items() if cents]})
        cast(Any, self.fields["lines"]).choices = [(number, number) for number in claimable]


def _about(check: BillCheck) -> dict[str, Any]:
    return {
        "section": "bill-checks",
        "title": f"Check of {check.invoice}",
        "crumb": ("Bill checks", reverse("bill-checks")),
        "job_url": reverse("bill-check", args=[check.pk]),
        "again_url": reverse("bill-check-new", args=[check.invoice_id]),
    }


_CHECKS = TenantList(
    BillCheck,
    lambda checks: checks.select_related("invoice").only(
        *("name", "uploaded_at", "status", "overbilled_cents", "underbilled_cents", "dispute_id"),
        *("invoice__number", "invoice__account_number"),
    ),
)
_BILLS = TenantList(
    Invoice, lambda bills: bills.values("pk", "number", "account_number", "date", "dispute_by", "current_charges_cents")
)


@carrier_page
def check_list(request: CarrierRequest) -> HttpResponseBase:
    for_carriers_only(request)
    checks = Listing(
        request,
        _CHECKS.of(remembered(request)),
        title="Bill checks",
        columns=[
            Column("Check", str, Kind.CODE, link=link_to("bill-check"), note="name", sort="pk"),
            Column("Invoice", "invoice__number", Kind.CODE, link=link_to("invoice", "invoice_id")),
            Column("Account", "invoice__account_number", Kind.CODE),
            Column("Sent", "uploaded_at"),
            Column("Status", label_of("status", JobStatus.choices()), badge="status", sort="status"),
            Column("Overbilled", "overbilled_cents", Kind.MONEY),
            Column("Underbilled", "underbilled_cents", Kind.MONEY),
            Column("Dispute", "dispute_id", link=link_to("dispute", "dispute_id")),
        ],
        filters=[
            Search(["invoice__number", "name"], "Invoice or file"),
            account_choice(request, "invoice__account_number", retail=False),
            Choice("status", "Status", JobStatus.choices()),
            *date_range("uploaded_at__date", "Sent"),
        ],
        empty=("No checks yet", "Send your own call records for a bill, and see where the two differ and by how much."),
    )
    return checks.download() or render(
        request, "pages/bill_check_list.html", {"section": "bill-checks", "list": checks}
    )


@carrier_page
@needs(Right.BILLING)
def choose_bill(request: CarrierRequest) -> HttpResponseBase:
    for_carriers_only(request)

    def with_calls(invoices: QuerySet[Any]) -> QuerySet[Any]:
        recorded = UsageGroup.objects.of(request.carrier).filter(invoice=OuterRef("pk"), estimate_basis="")
        return invoices.filter(Exists(recorded))

    bills = Listing(
        request,
        _BILLS.of(remembered(request)).selected("with calls", with_calls),
        title="Bills with calls",
        columns=[
            Column("Invoice", "number", Kind.CODE, link=link_to("bill-check-new")),
            Column("Account", "account_number", Kind.CODE),
            Column("Bill date", "date"),
            Column("Last day to dispute", "dispute_by"),
            Column("Current charges", "current_charges_cents", Kind.MONEY),
        ],
        filters=[Search(["number"], "Invoice"), account_choice(request, "account_number", retail=False)],
        empty=("Nothing to check", "No bill carries recorded calls yet."),
    )
    return bills.download() or render(
        request, "pages/bill_check_choose.html", {"section": "bill-checks", "list": bills}
    )


@carrier_page
@needs(Right.BILLING)
def new_check(request: CarrierRequest, invoice_id: int) -> HttpResponse:
    invoice = own(request, Invoice, pk=invoice_id)
    form = CheckForm(posted(request), request.FILES or None, account=invoice.account)

    def start() -> BillCheck:
        return services.start_check(invoice=invoice, now=timezone.now(), by=str(request.user), **form.cleaned_data)

    if check := carried_out(form, start):
        return redirect("bill-check", check.pk)
    groups = list(invoice.groups.filter(estimate_basis=""))
    context = {
        "section": "bill-checks",
        "invoice": invoice,
        "form": form,
        "why_not": services.why_not_checkable(invoice),
        "too_late": invoice.dispute_by < invoice.account.today(),
        "calls": sum(group.calls for group in groups),
        "first_day": min((group.first_day for group in groups), default=None),
        "last_day": max((group.last_day for group in groups), default=None),
        "offices": sorted({group.end_office for group in groups}),
    }
    return render(request, "pages/bill_check_form.html", context)


@carrier_page
@changes_need(Right.BILLING)
def check_detail(request: CarrierRequest, check_id: int) -> HttpResponse:
    check = own(request, BillCheck, pk=check_id)
    if waiting := without_result(request, check, _about(check)):
        return waiting
    account, claimable = check.invoice.account, from_checks.claimable_cents(check)
    form = FindingsDisputeForm(posted(request), claimable=claimable)
    if dispute := carried_out(
        form, lambda: from_checks.dispute_findings(check=check, **form.cleaned_data, **acting(request, account))
    ):
        messages.success(request, "Your dispute was filed, with the evidence attached.")
        return redirect("dispute", dispute.pk)
    lines, why_not = list(check.lines.select_related("line")), from_checks.why_not_disputable(check, account.today())
    chosen = form["lines"].value() or ()
    context = {
        "check": check,
        "form": form,
        "why_not": why_not,
        "may_file": not why_not and Right.BILLING in request.membership.rights,
        "rows": [
            (row, claimable.get(row.number or 0), str(row.number) in chosen) for row in lines if row.difference_cents
        ],
        "agreeing": sum(not row.difference_cents for row in lines),
        "differences": [(kind, check.counts[kind]) for kind in DIFFERENCES],
        "set_aside": [(kind, check.counts[kind]) for kind in (DIFFERENCES[1], *SET_ASIDE)],
    }
    return render(request, "pages/bill_check.html", _about(check) | context)


@carrier_page
def check_findings(request: CarrierRequest, check_id: int) -> HttpResponseBase:
    check = own(request, BillCheck, pk=check_id)
    return findings_page(request, check, _about(check))


@carrier_page
def check_lines(request: CarrierRequest, check_id: int) -> StreamingHttpResponse:
    return lines_download(own(request, BillCheck, pk=check_id))
