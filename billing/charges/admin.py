from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest

from billing.accounts.edge import acting
from billing.accounts.models import Account
from billing.charges import services
from billing.charges.metered import record_local_traffic
from billing.charges.models import MOST_UNITS, MeteredUsage, Service
from billing.charges.pricing import Per
from billing.common.catalog import catalog
from billing.common.fields import DayField, InternalReasonForm, MonthField
from billing.common.staff import ServiceAdmin, button, money_column, queue_filter, steps_table
from billing.common.steps import loaded
from billing.ledger.models import PendingCharge
from billing.ledger.selectors import waiting
from tariffs.rules.money import format_money


def _elements(per: Per) -> Callable[[], list[tuple[str, str]]]:
    def choices() -> list[tuple[str, str]]:
        listed = [
            (code, each.name, tariff.code)
            for tariff in catalog().valid()
            for code, each in tariff.all_charges.items()
            if each.per == per
        ]
        names = {code: name for code, name, _ in listed}
        where = {code: ", ".join(tariff for each, _, tariff in listed if each == code) for code in names}
        return [
            ("", "---------"),
            *((code, f"{names[code]} ({where[code]})") for code in sorted(names, key=names.__getitem__)),
        ]

    return choices


class PricedForm(forms.Form):
    account = forms.ModelChoiceField(Account.objects.all())
    element = forms.ChoiceField(label="Charge", choices=_elements("occurrence"))
    quantity = forms.IntegerField(initial=1, min_value=1, max_value=MOST_UNITS)
    rate = forms.DecimalField(
        required=False,
        min_value=Decimal(0),
        max_digits=16,
        decimal_places=6,
        help_text="Only where a contract sets it.",
    )
    piu = forms.IntegerField(
        label="PIU",
        required=False,
        min_value=0,
        max_value=100,
        help_text="Only for a trunk charge. Blank takes the account's originating PIU.",
    )


class ServiceForm(PricedForm):
    element = forms.ChoiceField(label="Service", choices=_elements("month"))
    label = forms.CharField(label="Circuit or label", max_length=60, required=False, help_text="Printed on the bill.")
    first_day = DayField(required=False, help_text="Blank for today.")
    term_ends = DayField(required=False, help_text="The last day of a contract's term, if it has one.")


class ChargeForm(PricedForm):
    note = forms.CharField(max_length=120, required=False, help_text="Printed on the bill.")


class StopForm(forms.Form):
    last_day = DayField(required=False, help_text="Blank for today.")
    waive_minimum = forms.BooleanField(required=False, label="Waive the minimum period")


def _stands(service: Service) -> bool:
    return not service.void


@admin.register(Service)
class MonthlyServiceAdmin(ServiceAdmin[Service]):
    add_form = ServiceForm
    add_title = "Start a service"
    list_display = ("__str__", "account", "quantity", "contract_rate", "first_day", "until")
    fields = readonly_fields = (
        "account",
        "name",
        "label",
        *list_display[2:],
        "piu",
        "term_ends",
        "minimum_waived",
        "started_by",
        "stopped_by",
    )
    list_filter = (("last_day", admin.EmptyFieldListFilter), "element")
    search_fields = ("account__number", "account__carrier__name", "label")

    @admin.display(description="last day", ordering="last_day")
    def until(self, service: Service) -> object:
        return "Void" if service.void else service.last_day

    def add(self, request: HttpRequest, form: ServiceForm) -> Service:
        return services.start_service(**acting(request, form.cleaned_data["account"]), **form.cleaned_data)

    @button(
        "Set the last day",
        form=StopForm,
        when=_stands,
        explanation="The next bill credits every day billed beyond the last, so do not also uphold a dispute of them. "
        "This draws no termination charge: for that, add a disconnection under Orders.",
    )
    def stop(self, request: HttpRequest, service: Service, form: StopForm) -> str:
        services.stop_service(service=service, **acting(request, service.account), **form.cleaned_data)
        return "The service's last day is set."

    @button(
        "Void",
        form=forms.Form,
        when=_stands,
        explanation="For a service entered by mistake. The next bill credits all that it was billed.",
    )
    def make_void(self, request: HttpRequest, service: Service, form: forms.Form) -> str:
        services.void_service(service=service, by=str(request.user))
        return "The service is void."


@admin.register(PendingCharge)
class PendingChargeAdmin(ServiceAdmin[PendingCharge]):
    add_form = ChargeForm
    add_title = "Add a one-time charge"
    list_display = ("description", "account", "day", "kind", "amount", "billed_month", "cancelled")
    fields = readonly_fields = (*list_display, "cancelled_because", "entered_by", "working")
    list_filter = (queue_filter(waiting=("For the next bill", lambda: waiting(PendingCharge.objects.all()))), "kind")
    search_fields = ("account__number", "description")
    ordering = ("-id",)
    amount = money_column("cents", "amount")

    def working(self, charge: PendingCharge) -> str:
        return steps_table(loaded(charge.steps))

    def add(self, request: HttpRequest, form: Any) -> PendingCharge:
        charges = services.add_charge(**acting(request, form.cleaned_data["account"]), **form.cleaned_data)
        messages.success(request, f"{format_money(sum(each.cents for each in charges))} goes on the next bill.")
        return charges[0]

    @button("Cancel", form=InternalReasonForm, when=lambda charge: charge.waiting and not charge.fixed)
    def cancel(self, request: HttpRequest, charge: PendingCharge, form: InternalReasonForm) -> str:
        services.cancel_charge(charge=charge, **acting(request, charge.account), **form.cleaned_data)
        return "The charge will not be billed."


class LocalTrafficForm(forms.Form):
    account = forms.ModelChoiceField(Account.objects.filter(retail=False), help_text="The other network provider's.")
    month = MonthField(help_text="Entering a month again bills only the difference.")
    received = forms.IntegerField(label="Minutes received", min_value=0, help_text="From its customers to ours.")
    sent = forms.IntegerField(label="Minutes sent", min_value=0, help_text="From ours to its. These are credited.")


@admin.register(MeteredUsage)
class MeteredUsageAdmin(ServiceAdmin[MeteredUsage]):
    add_form = LocalTrafficForm
    add_title = "Record local traffic with another provider"
    list_display = fields = readonly_fields = ("account", "kind", "month", "quantity", "charge")
    list_filter = ("kind",)

    def add(self, request: HttpRequest, form: LocalTrafficForm) -> MeteredUsage:
        rows = record_local_traffic(**acting(request, form.cleaned_data["account"]), **form.cleaned_data)
        messages.success(request, f"{format_money(sum(row.charge.cents for row in rows))} goes on the next bill.")
        return rows[0]
