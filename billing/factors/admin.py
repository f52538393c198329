from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.html import format_html_join

from billing.accounts.models import Account, Office
from billing.common.fields import DayField, ReasonForm
from billing.common.staff import KeptFileAdmin, ReadOnlyInline, ServiceAdmin, admin_url, button, queue_filter
from billing.factors import selectors, services
from billing.factors.forms import FactorsForm, MethodologyForm, StudiesForm
from billing.factors.models import FactorReport, FactorRuling, FactorValue, MethodologyNotice, MethodologyReport, Study

admin.site.register(Study, KeptFileAdmin)


class ByLetter(forms.Form):
    field_order = ("account", "received")

    account = forms.ModelChoiceField(Account.objects.filter(retail=False))
    received = DayField(required=False, help_text="The day that it reached the company. Blank for today.")


class FactorsByLetter(ByLetter, FactorsForm):
    lata = forms.CharField(label="Only in LATA", required=False, max_length=5)
    office = forms.ModelChoiceField(Office.objects.all(), label="Only at end office", required=False)


class MethodologyByLetter(ByLetter, MethodologyForm):
    pass


class EarlyForm(ReasonForm):
    start = DayField(label="In force from", help_text="Bills dated from this day use the value.")


class ValueInline(ReadOnlyInline):
    model = FactorValue
    fields = readonly_fields = ("factor", "percent", "late", "in_force_from")
    show_change_link = True


@admin.register(FactorReport)
class FactorReportAdmin(ServiceAdmin[FactorReport]):
    add_form = FactorsByLetter
    add_title = "Record a factor report"
    inlines = (ValueInline,)
    list_display = ("__str__", "received", "factors", "scope", "source", "submitted_by")
    readonly_fields = ("studies",)
    search_fields = ("account__number", "account__carrier__name")

    def get_queryset(self, request: HttpRequest) -> QuerySet[FactorReport]:
        return super().get_queryset(request).select_related("account", "office").prefetch_related("values")

    def factors(self, report: FactorReport) -> str:
        return ", ".join(f"{value.get_factor_display()} {value.percent}%" for value in report.values.all())

    def studies(self, report: FactorReport) -> str:
        links = ((admin_url(study, "download"), study) for study in report.studies.all())
        return format_html_join(", ", '<a href="{}">{}</a>', links) or "-"

    @button("Attach a study", form=StudiesForm)
    def attach(self, request: HttpRequest, report: FactorReport, form: StudiesForm) -> str:
        services.attach_studies(report=report, **form.cleaned_data)
        return "The study is attached."

    def add(self, request: HttpRequest, form: FactorsByLetter) -> FactorReport:
        account = form.cleaned_data["account"]
        return services.report_factors(
            account=account,
            values=form.values(),
            received=form.cleaned_data["received"],
            **{name: form.cleaned_data[name] for name in ("basis", "lata", "office", "studies")},
            today=account.today(),
            by=str(request.user),
        )


class RulingInline(ReadOnlyInline):
    model = FactorRuling
    fields = ("made", "in_force_from", "reason", "made_by")


@admin.register(FactorValue)
class FactorValueAdmin(ServiceAdmin[FactorValue]):
    inlines = (RulingInline,)
    fields = readonly_fields = ("report", "factor", "percent", "late", "scheduled_from", "in_force_from")
    list_display = ("__str__", "received", "late", "in_force_from")
    list_filter = (
        queue_filter(late=("Late, not yet in force", lambda: selectors.late_values_waiting(timezone.localdate()))),
        "factor",
    )
    search_fields = ("report__account__number",)
    ordering = ("-id",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[FactorValue]:
        return super().get_queryset(request).select_related("report__account").prefetch_related("rulings")

    def received(self, value: FactorValue) -> Any:
        return value.report.received

    @button("Put in force early", form=EarlyForm, when=lambda value: value.late and value.in_force_from)
    def put_in_force_early(self, request: HttpRequest, value: FactorValue, form: EarlyForm) -> str:
        today = value.report.account.today()
        services.put_in_force_early(value=value, today=today, by=str(request.user), **form.cleaned_data)
        return "The value is put in force early, and the carrier has been told."

    @button("Set aside", form=ReasonForm, when=services.may_set_aside, explanation="For a value that has no study.")
    def set_aside(self, request: HttpRequest, value: FactorValue, form: ReasonForm) -> str:
        today = value.report.account.today()
        services.set_aside(value=value, today=today, by=str(request.user), **form.cleaned_data)
        return "The value is set aside, and the carrier has been told."


@admin.register(MethodologyReport)
class MethodologyReportAdmin(ServiceAdmin[MethodologyReport]):
    add_form = MethodologyByLetter
    add_title = "Record a methodology report"
    list_display = ("__str__", "received", "submitted_by")

    def add(self, request: HttpRequest, form: MethodologyByLetter) -> MethodologyReport:
        today = form.cleaned_data["account"].today()
        return services.report_methodology(today=today, by=str(request.user), **form.cleaned_data)


@admin.register(MethodologyNotice)
class MethodologyNoticeAdmin(ServiceAdmin[MethodologyNotice]):
    list_display = ("__str__", "sent")
