"""The admin's pages for approving bills."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path
from django.utils import timezone

from billing.accounts.models import Account
from billing.common.refusals import RefusedError
from billing.common.staff import ServiceAdmin, admin_url, changelist_url, money_column
from billing.common.steps import counted
from billing.invoices import approval, services
from billing.invoices.models import BillApproval, HeldBill, Invoice
from billing.invoices.reviewing import MOST_AT_ONCE, run_context, usage_warnings
from billing.invoices.summary import summarize


class SeenBillForm(forms.Form):
    """One of the bills that a page showed, sent as `account month fingerprint`."""

    account = forms.ModelChoiceField(Account.objects.all())
    month = forms.DateField()
    seen = forms.CharField()


@admin.register(HeldBill)
class HeldBillAdmin(ServiceAdmin[HeldBill]):
    list_display = ("account", "carrier", "bill_month", "since", "last_bill", "charges", "total_due", "as_of")
    list_filter = ("account__company",)
    list_per_page = MOST_AT_ONCE
    search_fields = ("account__number", "account__carrier__name")
    actions = ("review",)
    last_bill = money_column("last_cents", "last bill's charges")
    charges = money_column("current_charges_cents", "current charges")
    total_due = money_column("balance_due_cents", "total due")

    def get_queryset(self, request: HttpRequest) -> QuerySet[HeldBill]:
        last = Invoice.objects.filter(account=OuterRef("account")).order_by("-month").values("current_charges_cents")
        return super().get_queryset(request).select_related("account__carrier").annotate(last_cents=Subquery(last[:1]))

    def carrier(self, held: HeldBill) -> str:
        return held.account.carrier.name

    @admin.display(description="month", ordering="month")
    def bill_month(self, held: HeldBill) -> str:
        return f"{held.month:%B %Y}"

    def has_approve_permission(self, request: HttpRequest) -> bool:
        return self._may(request, "change")

    def get_urls(self) -> list[URLPattern]:
        own = path("approve/", self.admin_site.admin_view(self._approve), name="invoices_approve_bills")
        return [own, *super().get_urls()]

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        return super().changelist_view(request, {"may_approve": self.has_approve_permission(request)})

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        if (held := self.get_object(request, object_id)) is None:
            messages.info(request, "That bill no longer waits for approval.")
            return redirect(changelist_url(HeldBill))
        context = usage_warnings([held.account], timezone.localdate())
        context["may_approve"] = self.has_approve_permission(request)
        with approval.drafting(account=held.account, now=timezone.now()) as draft:
            context |= {"draft": draft, "invoice": draft.bill, "summary": draft.bill and summarize(draft.bill)}
            return self.page(request, "admin/held_bill.html", str(held), None, context)

    @admin.action(description="Review and approve the selected bills", permissions=["approve"])
    def review(self, request: HttpRequest, chosen: QuerySet[HeldBill]) -> HttpResponse:
        drafts = [approval.draft_of(held.account, timezone.now()) for held in chosen[:MOST_AT_ONCE]]
        waiting = [each for each in drafts if each.held]  # A colleague may have approved one meanwhile.
        context = run_context(waiting, timezone.localdate()) | {
            "approving": True,
            "more": chosen[MOST_AT_ONCE:].count(),
        }
        return self.page(request, "admin/approve_bills.html", "Approve bills", None, context)

    def _approve(self, request: HttpRequest) -> HttpResponse:
        if not self.has_approve_permission(request):
            raise PermissionDenied
        if request.method != "POST":
            return self.review(request, self.get_queryset(request))
        approved, changed = [], []
        for sent in request.POST.getlist("bill"):
            form = SeenBillForm(dict(zip(SeenBillForm.base_fields, sent.split(), strict=False)))
            if not form.is_valid():
                messages.error(request, "One of the bills was not understood, and was not approved.")
                continue
            try:
                approved.append(self._approve_one(request, **form.cleaned_data))
            except approval.BillChangedError as refusal:
                messages.warning(request, f"Not issued. {refusal}")
                changed.append(form.cleaned_data["account"])
            except RefusedError as refusal:
                messages.error(request, str(refusal))
        if approved:
            messages.success(request, _in_words(approved))
        elif not request.POST.getlist("bill"):
            messages.warning(request, "No bill was ticked, so none was approved.")
        return self._after_approving(request, approved, changed)

    def _approve_one(self, request: HttpRequest, *, account: Account, month: date, seen: str) -> BillApproval:
        try:
            return approval.approve_bill(
                account=account, month=month, seen=seen, now=timezone.now(), by=str(request.user)
            )
        except approval.BillChangedError:
            if account.company.approves_bills:
                services.bill_account(account=account, now=timezone.now())  # Brings the list's figures up to date.
            raise

    def _after_approving(
        self, request: HttpRequest, approved: list[BillApproval], changed: list[Account]
    ) -> HttpResponse:
        again = self.get_queryset(request).filter(account__in=changed)
        if len(again) > 1:
            return self.review(request, again)
        if again:
            return redirect(admin_url(again[0]))
        if approved and not HeldBill.objects.exists() and request.user.has_perm("invoices.view_invoice"):
            return redirect(changelist_url(Invoice))
        return redirect(changelist_url(HeldBill))


def _in_words(approved: list[BillApproval]) -> str:
    numbers = [each.invoice.number for each in approved if each.invoice]
    issued = f"Approved and issued: {', '.join(numbers)}." if numbers else ""
    empty = len(approved) - len(numbers)
    return f"{issued} {counted(empty, 'month')} passed with nothing to bill.".strip() if empty else issued


@admin.register(BillApproval)
class BillApprovalAdmin(ServiceAdmin[BillApproval]):
    list_display = ("day", "account", "month", "invoice", "approved_by")
    fields = readonly_fields = (*list_display, "fingerprint")
    list_select_related = ("account", "invoice")
    search_fields = ("account__number", "invoice__number", "approved_by")
