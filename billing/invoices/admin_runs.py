"""The admin's pages for the bill run."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path
from django.utils import timezone

from billing.accounts.models import Account
from billing.common.refusals import RefusedError
from billing.common.staff import ServiceAdmin, button, money_column
from billing.invoices import schedule, services
from billing.invoices.approval import draft_of
from billing.invoices.models import BillFailure, HeldBill, ScheduledAccount
from billing.invoices.reviewing import MOST_AT_ONCE, run_context, usage_warnings
from billing.invoices.summary import summarize
from billing.ledger.selectors import owed_cents


def _bill_now(account: Account) -> HeldBill | str:
    services.release_held_calls_or_go_on()
    run = services.bill_account(account=account, now=timezone.now())
    issued = f"Issued: {', '.join(invoice.number for invoice in run.invoices)}." if run.invoices else ""
    if run.failure:
        raise RefusedError(f"{run.failure} {issued}")
    return run.held or issued or "There was nothing to bill."


@admin.register(ScheduledAccount)
class ScheduledAccountAdmin(ServiceAdmin[ScheduledAccount]):
    list_display = fields = readonly_fields = ("number", "carrier", "next_bill", "balance")
    search_fields = ("number", "carrier__name")
    change_list_template = "admin/upcoming_bills.html"
    balance = money_column("owed_cents", "balance")

    def get_queryset(self, request: HttpRequest) -> QuerySet[ScheduledAccount]:
        return super().get_queryset(request).select_related("carrier").annotate(owed_cents=owed_cents())

    def next_bill(self, account: Account) -> date:
        return schedule.next_bill_day(account)

    def get_urls(self) -> list[URLPattern]:
        page = path("preview/", self.admin_site.admin_view(self._preview_run), name="invoices_preview_run")
        return [page, *super().get_urls()]

    def _preview_run(self, request: HttpRequest) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        page = Paginator(Account.objects.all(), MOST_AT_ONCE).get_page(request.GET.get("page"))
        context = run_context([draft_of(account, timezone.now()) for account in page], timezone.localdate())
        return self.page(request, "admin/run_preview.html", "Preview of the bill run", None, context | {"page": page})

    @button("Preview")
    def preview(self, request: HttpRequest, account: Account) -> HttpResponse:
        day = max(schedule.next_bill_day(account), schedule.local_day(account, timezone.now()))
        warnings = usage_warnings([account], timezone.localdate())
        with services.previewing(account=account, now=day) as run:
            context = {"day": day, "failure": run.failure, "bills": [(each, summarize(each)) for each in run.invoices]}
            return self.page(request, "admin/bill_preview.html", "Preview", account, context | warnings)

    @button(
        "Bill now",
        form=forms.Form,
        when=lambda account: schedule.next_bill_day(account) <= schedule.local_day(account, timezone.now()),
        explanation=(
            "Issues each bill that is due and emails it. An issued bill cannot be changed. "
            "Where the company's staff approve bills, you are first shown it for approval."
        ),
    )
    def bill_now(self, request: HttpRequest, account: Account, form: Any) -> HeldBill | str:
        return _bill_now(account)


@admin.register(BillFailure)
class BillFailureAdmin(ServiceAdmin[BillFailure]):
    list_display = ("account", "cause", "first_failed", "last_failed")

    @button("Try again", form=forms.Form, explanation="The bill run also tries again by itself every few minutes.")
    def try_again(self, request: HttpRequest, failure: BillFailure, form: Any) -> HeldBill | str:
        return _bill_now(failure.account)
