from typing import Any, ClassVar

from django import forms
from django.contrib import admin
from django.db.models import F, QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string

from billing.accounts.edge import acting
from billing.common.fields import ReasonForm
from billing.common.staff import ReadOnlyInline, ServiceAdmin, button, queue_filter
from billing.orders import advances, cancellations, disconnections, provisioning, quotes, selectors, services
from billing.orders.admin import forms as staff_forms
from billing.orders.forms import MessageForm, NewDateForm, NewSizeForm, RemarkForm
from billing.orders.models import CHANGE_KINDS, DESK_KINDS, OrderStatus, ServiceChange, ServiceOrder, Supplement
from billing.orders.next_steps import NEXT_STEPS

_TOLD = "The carrier has been told."


def _is(*statuses: OrderStatus) -> Any:
    return lambda order: order.status in statuses


def _installing(*statuses: OrderStatus) -> Any:
    return lambda order: order.status in statuses and order.kind not in DESK_KINDS


def _carrier_may(step: str) -> Any:
    return lambda order: NEXT_STEPS[step].possible(order, order.account.today())


def _arguments(request: HttpRequest, order: ServiceOrder, form: forms.Form) -> dict[str, Any]:
    return {"order": order, **acting(request, order.account), **form.cleaned_data}


def _by_letter(step: str, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
    NEXT_STEPS[step].service(by_staff=True, **_arguments(request, order, form))
    return f"It is on the timeline. {_TOLD}"


class SupplementInline(ReadOnlyInline):
    model = Supplement
    fields = ("kind", "received", "wanted", "trunks", "status")
    show_change_link = True


@admin.register(ServiceOrder)
class ServiceOrderAdmin(ServiceAdmin[ServiceOrder]):
    add_form: ClassVar[type[forms.Form]] = staff_forms.OrderByLetter
    add_title = "Record an order"
    inlines = (SupplementInline,)
    list_display = ("pon", "deadline", "status", "account", "what", "interval")
    list_filter = (
        queue_filter(
            advance=("Advance payment due", selectors.awaiting_advance),
            install=("To install", selectors.to_install),
            disconnect=("To disconnect", selectors.disconnections_under_way),
        ),
        "status",
        "kind",
        "interval",
    )
    search_fields = ("pon", "account__number", "account__carrier__name")
    ordering = (F("deadline").asc(nulls_last=True), "-id")
    readonly_fields = ("what", "timeline")

    def get_queryset(self, request: HttpRequest) -> QuerySet[ServiceOrder]:
        return super().get_queryset(request).exclude(status=OrderStatus.DRAFT).select_related("account", "existing")

    def get_fields(self, request: HttpRequest, obj: ServiceOrder | None = None) -> list[Any]:
        """Those that have something to say."""
        named = (
            "existing", "follows", "interval", "standard_date", "wanted", "first_service_by", "confirmed_date",
            "billed_from", "advance_due", "office", "lata", "direction", "route", "bhmc", "traffic_estimate", "ss7",
            "point_codes", "piu", "options", "term_months", "location", "label", "contact_name", "contact_phone",
            "remarks",
        )  # fmt: skip
        return [
            "account",
            "what",
            "status",
            *(name for name in named if getattr(obj, name, None) not in (None, "", [])),
            "timeline",
        ]

    def timeline(self, order: ServiceOrder) -> str:
        return render_to_string("timeline.html", {"events": order.events.all()})

    def add(self, request: HttpRequest, form: Any) -> ServiceOrder:
        return services.place_order(by_staff=True, **acting(request, form.cleaned_data["account"]), **form.cleaned_data)

    @button("Confirm", form=staff_forms.ConfirmationForm, when=_is(OrderStatus.SUBMITTED))
    def confirm(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        provisioning.confirm_order(**_arguments(request, order, form))
        return "The order is confirmed, and the carrier has been told."

    @button("Reject", form=ReasonForm, when=_is(OrderStatus.SUBMITTED))
    def reject(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        provisioning.reject_order(**_arguments(request, order, form))
        return "The order is rejected, and the carrier has been told."

    @button("Quote special construction", form=staff_forms.QuoteForm, when=_installing(OrderStatus.SUBMITTED))
    def quote(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        quotes.quote_construction(**_arguments(request, order, form))
        return "The quote is sent."

    @button(
        "Record the advance payment",
        form=staff_forms.AdvanceForm,
        when=lambda order: order.advance_due,
        explanation="It is held apart from the account's balance until service starts.",
    )
    def advance(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        advances.record_advance(**_arguments(request, order, form))
        return "The payment is recorded."

    @button(
        "Reverse the advance payment",
        form=ReasonForm,
        when=lambda order: order.status == OrderStatus.CONFIRMED and selectors.advance_held_cents(order),
    )
    def reverse_advance(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        advances.reverse_advance(**_arguments(request, order, form))
        return f"The payment is reversed. {_TOLD}"

    @button(
        "Send the ready notice",
        form=staff_forms.ReadyForm,
        when=lambda order: _installing(OrderStatus.CONFIRMED)(order) and not order.advance_due,
        explanation="Billing runs from this notice.",
    )
    def ready(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        provisioning.give_ready_notice(**_arguments(request, order, form))
        return "The ready notice is sent."

    @button(
        "Put in service",
        form=staff_forms.TakingForm,
        when=_is(OrderStatus.READY),
        explanation="For a carrier that accepted by letter, or by using it.",
    )
    def take(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        return _by_letter("take", request, order, form)

    @button(
        "Charge the termination",
        form=staff_forms.TerminationForm,
        when=lambda order: order.status == OrderStatus.CONFIRMED and selectors.cuts_term_short(order),
    )
    def terminate(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        disconnections.charge_termination(**_arguments(request, order, form))
        return f"The order is completed. {_TOLD}"

    @button("Write", form=MessageForm)
    def write(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        services.write_on_order(by_staff=True, **_arguments(request, order, form))
        return "The message is sent."

    @button("By letter: quote accepted", form=staff_forms.QuoteAcceptedByLetter, when=_carrier_may("accept-quote"))
    def accept_quote(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        return _by_letter("accept-quote", request, order, form)

    @button("By letter: new date", form=NewDateForm, when=_carrier_may("change-date"))
    def change_date(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        return _by_letter("change-date", request, order, form)

    @button("By letter: new size", form=NewSizeForm, when=_carrier_may("change-size"))
    def change_size(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        return _by_letter("change-size", request, order, form)

    @button("By letter: new design", form=staff_forms.DesignByLetter, when=_carrier_may("change-design"))
    def change_design(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        return _by_letter("change-design", request, order, form)

    @button("By letter: cancelled", form=RemarkForm, when=_carrier_may("cancel"))
    def cancel(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        return _by_letter("cancel", request, order, form)

    @button(
        "By phone: cancelled",
        form=RemarkForm,
        when=lambda order: (
            order.pending
            and order.kind not in DESK_KINDS
            and order.terms.changes.oral_cancellation_writing_days is not None
        ),
        explanation="It counts from today if the carrier confirms it in writing in time.",
    )
    def cancel_orally(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        cancellations.note_oral_cancellation(**_arguments(request, order, form))
        return "The carrier has been asked to confirm it."

    @button(
        "We cannot deliver",
        form=ReasonForm,
        when=_is(OrderStatus.CONFIRMED, OrderStatus.READY),
        explanation="Cancels the order free of charge, and credits any advance payment.",
    )
    def withdraw(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        provisioning.withdraw_confirmation(**_arguments(request, order, form))
        return f"The order is cancelled. {_TOLD}"

    @button(
        "Already billed by hand",
        form=forms.Form,
        when=_installing(OrderStatus.CONFIRMED, OrderStatus.READY),
        explanation=(
            "Closes the order without starting or charging anything, because you entered its services yourself."
        ),
    )
    def billed_by_hand(self, request: HttpRequest, order: ServiceOrder, form: forms.Form) -> str:
        provisioning.close_as_billed_by_hand(**_arguments(request, order, form))
        return "The order is closed."


@admin.register(ServiceChange)
class ServiceChangeAdmin(ServiceOrderAdmin):
    add_form = staff_forms.ChangeByLetter
    add_title = "Record a move, change or disconnection"

    def get_queryset(self, request: HttpRequest) -> QuerySet[ServiceOrder]:
        return super().get_queryset(request).filter(kind__in=CHANGE_KINDS)

    def add(self, request: HttpRequest, form: Any) -> ServiceOrder:
        return services.order_change(
            by_staff=True, **acting(request, form.cleaned_data["service"].account), **form.cleaned_data
        )
