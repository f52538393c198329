import re
from typing import Any, cast

from django import forms
from django.contrib import admin
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Coalesce
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils import timezone

from billing.accounts.edge import acting
from billing.accounts.models import Office
from billing.charges.models import Service
from billing.common.fields import DayField, DollarsField, LongTextField
from billing.common.refusals import RefusedError
from billing.common.staff import (
    ConfirmedForm,
    ReadOnlyInline,
    RecordForm,
    ServiceAdmin,
    button,
    money_column,
    queue_filter,
)
from billing.common.steps import counted, loaded
from billing.ledger.models import PendingCharge
from billing.retail import completing, construction, offers, selectors, services
from billing.retail.forms import RequestForm
from billing.retail.models import Construction, RetailItem, RetailKind, RetailOrder
from tariffs.rules.calendar import format_day
from tariffs.rules.money import as_dollars

_TOLD, _SEEN = "The customer has been told.", "The customer will see this."


class NoteForm(forms.Form):
    note = LongTextField(max_length=2000, required=False, help_text=_SEEN)


class ReasonForm(forms.Form):
    reason = LongTextField(max_length=2000, help_text=_SEEN)


class RetailServiceField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def __init__(self) -> None:
        services = Service.objects.filter(Service.carrier_sees, account__retail=True, comes_with=None)
        super().__init__(services.select_related("account"))

    def label_from_instance(self, service: Service) -> str:
        return f"{service.account}: {service}" + (f", until {service.last_day}" if service.last_day else "")


class SpokenRequestForm(RequestForm):
    service = RetailServiceField()
    kind = forms.ChoiceField(label="Request", choices=RetailKind.choices()[1:])

    field_order = ("service", "kind")


class ConfirmationForm(RecordForm, NoteForm):
    due = DayField(label="It will be done on")

    field_order = ("due",)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["due"] = max(self.record.wanted, self.record.account.today())


class CompletionForm(RecordForm, NoteForm):
    day = DayField(label="Done on", help_text="The first day of what starts, or the last day of what stops.")
    numbers = LongTextField(label="Telephone numbers")
    one_end = forms.ModelChoiceField(Office.objects.none(), required=False, label="Circuit from")
    other_end = forms.ModelChoiceField(
        Office.objects.none(), required=False, label="Circuit to", help_text="Leave both blank for the miles ordered."
    )

    field_order = ("day", "numbers", "one_end", "other_end")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        order, items = self.record, list(self.record.items.all())
        self.initial["day"] = min(order.confirmed_date or order.wanted, order.account.today())
        self.facts = [("Order", "\n".join([f"{order.get_kind_display()}:", *map(str, items)]))]
        adding = order.kind == RetailKind.ADD
        if adding and (lines := offers.new_lines(order.account, items)):
            self.fields["numbers"].help_text = f"For {counted(lines, 'new line')}, in the order above. One on a row."
        else:
            del self.fields["numbers"]
        for name in ("one_end", "other_end"):
            cast(Any, self.fields[name]).queryset = order.account.offices()
            if not (adding and completing.by_the_mile(order, items)):
                del self.fields[name]

    def arguments(self) -> dict[str, Any]:
        entered = self.cleaned_data
        ends = entered.get("one_end"), entered.get("other_end")
        if any(ends) and not all(ends):
            raise RefusedError("Give both ends of the circuit, or neither.", field="other_end")
        numbers = [each for each in re.split(r"[,;\r\n]", entered.get("numbers", "")) if each.strip()]
        return {"day": entered["day"], "note": entered["note"], "numbers": numbers, "circuit_ends": ends[0] and ends}


class MessageForm(forms.Form):
    text = LongTextField(label="Message", max_length=4000, help_text=_SEEN)


class WorkForm(ConfirmedForm):
    spent = DollarsField(label="Spent so far")


class ItemInline(ReadOnlyInline):
    model = RetailItem
    fields = readonly_fields = ("name", "element", "quantity", "service")
    verbose_name_plural = "items"


def _working(charge: PendingCharge) -> list[tuple[str, str]]:
    return [(step.name, f"{step.result}. {step.working}") for step in loaded(charge.steps)]


def _is_open(order: RetailOrder) -> bool:
    return order.is_open


@admin.register(RetailOrder)
class RetailOrderAdmin(ServiceAdmin[RetailOrder]):
    add_form = SpokenRequestForm
    add_title = "Enter a request to disconnect, suspend or restore"
    inlines = (ItemInline,)
    list_display = ("__str__", "account", "what", "status", "wanted", "confirmed_date")
    fields = readonly_fields = ("account", "what", "status", "ordered", "wanted", "confirmed_date", "done", "timeline")
    list_filter = (queue_filter(open=("Still to do", selectors.open_orders)), "kind", "status")
    search_fields = ("account__number", "account__carrier__name", "line")

    def get_queryset(self, request: HttpRequest) -> QuerySet[RetailOrder]:
        return super().get_queryset(request).select_related("account").prefetch_related("items")

    def get_ordering(self, request: HttpRequest) -> list[Any]:
        return [Coalesce("confirmed_date", "wanted").asc(), "id"] if "queue" in request.GET else ["-id"]

    def timeline(self, order: RetailOrder) -> str:
        return render_to_string("timeline.html", {"events": order.events.all(), "retail": True})

    def add(self, request: HttpRequest, form: SpokenRequestForm) -> RetailOrder:
        account = form.cleaned_data["service"].account
        return services.request_change(by_staff=True, **acting(request, account), **form.cleaned_data)

    @button("Confirm a date", form=ConfirmationForm, when=_is_open)
    def confirm(self, request: HttpRequest, order: RetailOrder, form: Any) -> str:
        services.confirm_order(order=order, **acting(request, order.account), **form.cleaned_data)
        return f"The date is confirmed. {_TOLD}"

    @button("Complete", form=CompletionForm, when=_is_open, explanation="Billing follows from this step.")
    def complete(self, request: HttpRequest, order: RetailOrder, form: CompletionForm) -> str:
        completing.complete_order(order=order, **acting(request, order.account), **form.arguments())
        return f"The order is completed. {_TOLD}"

    @button("Reject", form=ReasonForm, when=_is_open)
    def reject(self, request: HttpRequest, order: RetailOrder, form: Any) -> str:
        services.reject_order(order=order, **acting(request, order.account), **form.cleaned_data)
        return f"The order is rejected. {_TOLD}"

    @button("Cancel for the customer", form=MessageForm, when=_is_open)
    def cancel(self, request: HttpRequest, order: RetailOrder, form: Any) -> str:
        services.cancel_order(order=order, by_staff=True, **acting(request, order.account), **form.cleaned_data)
        return f"The order is cancelled. {_TOLD}"

    @button(
        "Charge the work done",
        form=WorkForm,
        when=services.may_charge_work,
        explanation="It is capped at the order's one-time charges and its minimum period.",
    )
    def charge_work(self, request: HttpRequest, order: RetailOrder, form: Any) -> str:
        with transaction.atomic():
            charge = services.charge_work_done(order=order, **acting(request, order.account), **form.cleaned_data)
            form.confirm(_working(charge))
        return f"{charge}. It goes on the next bill."

    @button("Write to the customer", form=MessageForm)
    def write(self, request: HttpRequest, order: RetailOrder, form: Any) -> str:
        services.write_on_order(order=order, by_staff=True, **acting(request, order.account), **form.cleaned_data)
        return _TOLD


class AgreementForm(forms.Form):
    service = RetailServiceField()
    reference = forms.CharField(label="Written agreement", max_length=60, help_text="Its name or number.")
    cost = DollarsField(label="Cost of the facilities")
    salvage = DollarsField(label="Estimated net salvage", required=False)
    term_months = forms.IntegerField(label="Term in months", help_text="Round part of a month up.")
    first_day = DayField(label="Term starts", required=False, help_text="Blank for the service's first day.")


class SettlementForm(RecordForm, ConfirmedForm):
    salvage = DollarsField(label="Net salvage now", help_text="With any reuse. Give the whole cost to charge nothing.")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["salvage"] = as_dollars(self.record.salvage_cents)


@admin.register(Construction)
class ConstructionAdmin(ServiceAdmin[Construction]):
    add_form = AgreementForm
    add_title = "Record a construction agreement"
    list_display = ("reference", "service__account", "service", "cost", "salvage", "term_ends", "settled")
    fields = readonly_fields = (
        "service",
        "cost",
        "salvage",
        "first_day",
        "term_ends",
        "settled",
        "charge",
        "entered_by",
    )
    list_filter = (queue_filter(ended=("Service ended early", lambda: construction.to_settle(timezone.localdate()))),)
    cost = money_column("cost_cents", "cost")
    salvage = money_column("salvage_cents", "salvage")

    def term_ends(self, agreement: Construction) -> str:
        return format_day(agreement.term_ends)

    def add(self, request: HttpRequest, form: AgreementForm) -> Construction:
        account = form.cleaned_data["service"].account
        return construction.agree_construction(**acting(request, account), **form.cleaned_data)

    @button("Settle", form=SettlementForm, when=lambda agreement: not agreement.settled)
    def settle(self, request: HttpRequest, agreement: Construction, form: SettlementForm) -> str:
        with transaction.atomic():
            acts = acting(request, agreement.service.account)
            charge = construction.settle(agreement=agreement, **acts, **form.cleaned_data)
            form.confirm(_working(charge) if charge else [("Amount", "Nothing is charged, now or later.")])
        return f"{charge}. It goes on the next bill." if charge else "Settled without a charge."
