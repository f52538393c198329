from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from billing.accounts.models import Account, Company
from billing.common.refusals import RefusedError
from billing.common.staff import ServiceAdmin
from billing.reports.general_ledger import journal, revenue
from billing.reports.models import LedgerReport
from billing.reports.period import Period, PeriodForm
from billing.reports.receivables import aged_receivables, billed_against_paid
from billing.reports.report import FORMATS, Report
from billing.reports.statement import statement


def _statement(accounts: QuerySet[Account], period: Period) -> Report:
    if accounts.count() != 1:
        raise RefusedError("Choose the account.")
    return statement(accounts.get(), period).report()


@dataclass(frozen=True)
class Offered:
    title: str
    build: Callable[[QuerySet[Account], Period], Report]
    months: int = 12
    """Covered when no first day is given. None at all for a report as of one day."""


REPORTS = {
    "aging": Offered("Aged receivables", aged_receivables, months=0),
    "paid": Offered("Billed against paid", billed_against_paid),
    "revenue": Offered("Revenue", revenue, months=1),
    "journal": Offered("Journal", journal, months=1),
    "statement": Offered("Statement", _statement),
}


class ScopeForm(PeriodForm):
    company = forms.ModelChoiceField(Company.objects.all(), required=False, empty_label="All")
    account = forms.ModelChoiceField(Account.objects.all(), required=False, empty_label="All")

    def accounts(self) -> QuerySet[Account]:
        company, account = self.cleaned_data["company"], self.cleaned_data["account"]
        accounts = company.accounts.all() if company else Account.objects.all()
        return accounts.filter(pk=account.pk) if account else accounts


@admin.register(LedgerReport)
class ReportAdmin(ServiceAdmin[LedgerReport]):
    def get_queryset(self, request: HttpRequest) -> QuerySet[LedgerReport]:
        return super().get_queryset(request).none()  # A report is no record, so there is none to open.

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        if not self.has_view_permission(request):
            raise PermissionDenied
        offered = REPORTS.get(request.GET.get("report", ""), REPORTS["aging"])
        form, report = ScopeForm(request.GET), None
        if not offered.months:
            del form.fields["start"]
            form.fields["end"].label = "As of"
        if form.is_valid():
            try:
                report = offered.build(form.accounts(), form.period(timezone.localdate(), offered.months or 1))
                if (file_format := request.GET.get("format", "")) in FORMATS:
                    return report.download(file_format)
            except RefusedError as refusal:
                refusal.add_to(form)
        context = {
            "reports": REPORTS,
            "offered": offered,
            "form": form,
            "report": report,
            "opts": None,
            "is_nav_sidebar_enabled": False,
        }
        return self.page(request, "admin/report.html", offered.title, None, context)
