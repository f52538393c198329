from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import admin
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import format_html_join

from billing.accounts.edge import acting
from billing.accounts.models import Account
from billing.audits import findings, flags, services
from billing.audits.chart import piu_charts
from billing.audits.forms import AuditMessageForm, AuditRequestForm
from billing.audits.history import piu_history
from billing.audits.models import Audit, AuditFile, AuditStatus, FactorFlag, Subject
from billing.common.fields import DayField, InternalReasonForm, LongTextField, ReasonForm
from billing.common.staff import KeptFileAdmin, ServiceAdmin, admin_link, button, queue_filter
from billing.factors.forms import PercentField
from billing.factors.models import FactorReport
from billing.rerating.forms import ApprovalForm
from tariffs.vocabulary import Factor

admin.site.register(AuditFile, KeptFileAdmin)


def _history(account: Account) -> str:
    charts = piu_charts(piu_history(account, account.today()))
    drawn = ((chart.traffic.label, render_to_string("audits/chart.html", {"chart": chart})) for chart in charts)
    return format_html_join("", "<figure><figcaption>{}</figcaption>{}</figure>", drawn) or "No calls have been billed."


class OpeningForm(AuditRequestForm):
    account = forms.ModelChoiceField(Account.objects.filter(retail=False))
    subject = forms.ChoiceField(choices=Subject.choices())
    contested = forms.ModelChoiceField(
        FactorReport.objects.all(), label="Contested report", required=False, widget=forms.TextInput,
        help_text="For a PIU: the report's number. Blank for the account's latest.",
    )  # fmt: skip
    by_carrier = forms.BooleanField(required=False, label="The carrier asked for it, by letter")

    field_order = ("account", "subject")


class StaffMessageForm(AuditMessageForm):
    received = DayField(required=False, help_text="For records that came by post. Blank for today.")


class FindingForm(ApprovalForm):
    approves_without_difference = True

    finding = LongTextField(max_length=4000, help_text="The carrier will see this.")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for factor in Factor:
            if (factor is Factor.PVU_A) == (self.record.subject == Subject.PVU):
                self.fields[factor] = PercentField(
                    label=f"Revised {factor.label}", required=False, help_text="Blank if it stands."
                )
        if findings.trues_up(self.record):
            self.fields["pvu_b"] = PercentField(
                label="Revised PVU-B",
                required=False,
                help_text="For the audited bills. Set future ones under Dated PVU-Bs.",
            )
            self.fields["for_future_bills"] = forms.BooleanField(
                required=False, initial=True, label="Use the revised PVU-A on future bills too"
            )
        else:
            self.submit_label = ""


def _unfinished(audit: Audit) -> bool:
    return audit.status != AuditStatus.CLOSED


@admin.register(Audit)
class AuditAdmin(ServiceAdmin[Audit]):
    add_form = OpeningForm
    add_title = "Open an audit"
    list_display = ("__str__", "account", "asked_by_carrier", "opened", "records_due", "status")
    fields = readonly_fields = (
        *list_display[1:],
        "first_month",
        "last_month",
        "contested",
        "section",
        "trued_up",
        "timeline",
        "piu_history",
    )
    list_filter = (queue_filter(unfinished=("Not closed", services.unfinished)), "subject")
    search_fields = ("account__number", "account__carrier__name")
    ordering = (F("closed").desc(nulls_first=True), F("records_due").asc(nulls_last=True), "opened")

    def timeline(self, audit: Audit) -> str:
        return render_to_string(
            "timeline.html", {"events": audit.events.all(), "file_route": "admin:audits_auditfile_download"}
        )

    def trued_up(self, audit: Audit) -> str:
        return format_html_join(", ", "{}", ((admin_link(each),) for each in audit.true_ups.all())) or "-"

    @admin.display(description="PIU history")
    def piu_history(self, audit: Audit) -> str:
        return _history(audit.account)

    def add(self, request: HttpRequest, form: OpeningForm) -> Audit:
        return services.open_audit(by_staff=True, **acting(request, form.cleaned_data["account"]), **form.cleaned_data)

    @button("Write, or record the records", form=StaffMessageForm, when=_unfinished)
    def write(self, request: HttpRequest, audit: Audit, form: StaffMessageForm) -> str:
        services.write_on_audit(audit=audit, by_staff=True, **acting(request, audit.account), **form.cleaned_data)
        return "It is on the timeline, and the carrier has been told."

    @button(
        "The records are inadequate",
        form=ReasonForm,
        when=lambda audit: audit.status == AuditStatus.RECORDS_IN and not audit.asked_by_carrier,
    )
    def inadequate(self, request: HttpRequest, audit: Audit, form: ReasonForm) -> str:
        services.find_records_inadequate(audit=audit, **acting(request, audit.account), **form.cleaned_data)
        return "The request for records stands again."

    @button(
        "Rebill at the previous PIU",
        form=ApprovalForm,
        when=lambda audit: findings.may_rebill(audit, audit.account.today()),
        explanation="New bills take the previous PIU by themselves. This puts the audited ones on it too.",
    )
    def rebill(self, request: HttpRequest, audit: Audit, form: ApprovalForm) -> str:
        approved = form.approval(findings.preview_rebilling(audit=audit))
        findings.rebill_at_previous_piu(audit=audit, **acting(request, audit.account), **approved)
        return "The audited bills are trued up, and the carrier has been told."

    @button(
        "Close the audit",
        form=FindingForm,
        when=_unfinished,
        explanation="This also ends any request for records. A revised value replaces narrower ones.",
    )
    def close(self, request: HttpRequest, audit: Audit, form: FindingForm) -> str:
        entered, doing = form.cleaned_data, acting(request, audit.account)
        values = {factor: percent for factor in Factor if (percent := entered.get(factor)) is not None}
        if findings.trues_up(audit):
            differences = findings.preview_finding(
                audit=audit, pvu_a=entered["pvu_a"], pvu_b=entered["pvu_b"], today=doing["today"]
            )
            doing |= form.approval(differences) | {
                "pvu_b": entered["pvu_b"],
                "for_future_bills": entered["for_future_bills"],
            }
        findings.close_audit(audit=audit, finding=entered["finding"], values=values, **doing)
        return "The audit is closed, and the carrier has been told."


@admin.register(FactorFlag)
class FactorFlagAdmin(ServiceAdmin[FactorFlag]):
    list_display = ("__str__", "raised", "explanation", "audit")
    fields = readonly_fields = ("value", "raised", "explanation", "audit", "dismissed_because", "piu_history")
    list_filter = (queue_filter(waiting=("To look at", flags.waiting_flags)), "kind")

    @admin.display(description="PIU history")
    def piu_history(self, flag: FactorFlag) -> str:
        return _history(flag.value.report.account)

    @button("Open an audit", when=lambda flag: flag.waiting)
    def open_audit(self, request: HttpRequest, flag: FactorFlag) -> HttpResponse:
        report = flag.value.report
        months = {"first_month": f"{report.received:%Y-%m}", "last_month": f"{report.account.today():%Y-%m}"}
        filled = {
            "account": report.account_id,
            "subject": Subject.PIU,
            "contested": report.pk,
            "reason": flag.explanation,
            **months,
        }
        return redirect(f"{reverse('admin:audits_audit_add')}?{urlencode(filled)}")

    @button("Dismiss", form=InternalReasonForm, when=lambda flag: flag.waiting)
    def dismiss(self, request: HttpRequest, flag: FactorFlag, form: InternalReasonForm) -> str:
        flags.dismiss_flag(flag=flag, by=str(request.user), **form.cleaned_data)
        return "The flag is dismissed."
