from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils import timezone

from billing.accounts.edge import acting
from billing.charges.models import Service
from billing.common.fields import DayField, LongTextField
from billing.common.staff import RecordForm, ServiceAdmin, button, money_column, steps_table
from billing.common.steps import loaded
from disputes import outage_credit, outages
from disputes.forms import OutageForm
from disputes.models import OutageClaim, OutageStatus
from tariffs.rules.money import format_money


class ServiceField(forms.ModelChoiceField[Service]):
    def label_from_instance(self, obj: Service) -> str:
        return f"{obj.account}: {obj} × {obj.quantity}, from {obj.first_day}"


class StaffOutageForm(OutageForm):
    service = ServiceField(Service.objects.select_related("account"))
    received = DayField(required=False, help_text="The day that the claim arrived. Blank for today.")
    reported_in_time = forms.BooleanField(
        required=False, label="The trouble was reported in time", help_text="Some tariffs then allow a later claim."
    )
    other_circuit = forms.BooleanField(
        required=False,
        label="This is a separate failure",
        help_text="Though it overlaps another claim on this service.",
    )

    field_order = ("service",)

    def __init__(self, *args: Any, **options: Any) -> None:
        chosen = options.get("data", {}).get("service", "")
        service = Service.objects.filter(pk=chosen).first() if chosen.isascii() and chosen.isdigit() else None
        super().__init__(*args, zone=service.account.time_zone if service else None, **options)
        for name in ("start", "end"):
            self.fields[name].widget = forms.TextInput()
            self.fields[
                name
            ].help_text = "As 2026-11-01 01:30, in the tariff's time zone, or with an offset such as -05:00."


class GrantForm(RecordForm):
    note = LongTextField(required=False, help_text="The carrier will see this.")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.facts = [("Credit", format_money(outage_credit.estimate(self.record.service, self.record.outage).cents))]


class DenialForm(RecordForm):
    ground = forms.CharField(max_length=120)
    note = LongTextField(required=False, help_text="The carrier will see this.")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        terms = outage_credit.terms_of(self.record.service, self.record.account.day_of(self.record.start))
        self.fields["ground"].help_text = "One of those that the tariff lists."
        if terms.denial_grounds:
            self.fields["ground"].widget = forms.Select(
                choices=[("", "---------"), *((each, each) for each in (outages.NOT_AS_CLAIMED, *terms.denial_grounds))]
            )


def _is_waiting(claim: OutageClaim) -> bool:
    return claim.status == OutageStatus.SUBMITTED


@admin.register(OutageClaim)
class OutageClaimAdmin(ServiceAdmin[OutageClaim]):
    add_form = StaffOutageForm
    add_title = "Record an outage claim"
    list_display = ("__str__", "service__account", "service", "received", "amount", "status")
    fields = readonly_fields = (
        "account", "service", "period", "ticket", "description", "received", "filed_by", "status", "amount", "working",
        "decided", "decided_by", "decision",
    )  # fmt: skip
    list_filter = ("status",)
    search_fields = ("service__account__number", "service__label", "ticket")
    amount = money_column("cents", "credit")

    def working(self, claim: OutageClaim) -> str:
        return steps_table(loaded(claim.steps))

    def add(self, request: HttpRequest, form: Any) -> OutageClaim:
        return outages.claim_outage(now=timezone.now(), by=str(request.user), **form.cleaned_data)

    @button("Grant", form=GrantForm, when=_is_waiting)
    def grant(self, request: HttpRequest, claim: OutageClaim, form: GrantForm) -> str:
        claim = outages.grant_claim(claim=claim, **acting(request, claim.account), **form.cleaned_data)
        return f"A credit of {format_money(claim.cents)} goes on the next bill."

    @button("Deny", form=DenialForm, when=_is_waiting)
    def deny(self, request: HttpRequest, claim: OutageClaim, form: DenialForm) -> str:
        outages.deny_claim(claim=claim, **acting(request, claim.account), **form.cleaned_data)
        return "The claim is denied, and the carrier has been told."
