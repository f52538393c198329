from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from billing.accounts.edge import acting
from billing.common.fields import DayField, DollarsField, NoteForm, ReasonForm
from billing.common.staff import RecordForm, ServiceAdmin, button, queue_filter
from billing.orders import cancellations, selectors, supplements
from billing.orders.models import Supplement, SupplementKind, SupplementStatus
from tariffs.rules.money import format_money


class AcceptanceForm(RecordForm, NoteForm):
    due = DayField(label="Confirmed date (FOC)")

    field_order = ("due",)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        supplement = self.record
        self.initial["due"] = supplement.wanted or max(
            supplement.order.confirmed_date, supplement.order.account.today()
        )
        if supplement.kind == SupplementKind.DATE_CHANGE and supplements.slips_too_far(
            supplement.order, supplement.wanted
        ):
            self.facts = [("Take care", "This date slips too far: accepting it cancels the order and reissues it.")]


class CostForm(RecordForm):
    spent = DollarsField(label="Spent so far", help_text="On what was cancelled. 0 charges nothing.")
    salvage = DollarsField(required=False)
    third_party = DollarsField(label="Of that, levied by others", required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.record.order.terms.changes.cancellation_less_salvage:
            self.facts = [
                ("At most, beside what others levy", format_money(cancellations.had_it_begun_cents(self.record)))
            ]
        else:
            del self.fields["salvage"], self.fields["third_party"]


def _waiting(supplement: Supplement) -> bool:
    return supplement.status == SupplementStatus.WAITING


@admin.register(Supplement)
class SupplementAdmin(ServiceAdmin[Supplement]):
    list_display = ("__str__", "order__account", "kind", "received", "status", "deadline")
    fields = readonly_fields = (
        "order",
        "kind",
        "status",
        "received",
        "wanted",
        "trunks_before",
        "trunks",
        "design",
        "text",
    )
    list_filter = (queue_filter(staff=("To answer or price", selectors.supplements_for_staff)), "kind")
    search_fields = ("order__pon", "order__account__number")
    ordering = ("deadline", "id")

    @button("Accept", form=AcceptanceForm, when=_waiting)
    def accept(self, request: HttpRequest, supplement: Supplement, form: AcceptanceForm) -> str:
        supplements.accept_supplement(
            supplement=supplement, **acting(request, supplement.order.account), **form.cleaned_data
        )
        return "The supplement is accepted, and the carrier has been told."

    @button("Decline", form=ReasonForm, when=_waiting)
    def decline(self, request: HttpRequest, supplement: Supplement, form: ReasonForm) -> str:
        supplements.decline_supplement(
            supplement=supplement, **acting(request, supplement.order.account), **form.cleaned_data
        )
        return "The supplement is declined, and the carrier has been told."

    @button(
        "Enter the cost", form=CostForm, when=lambda supplement: supplement.status == SupplementStatus.COST_TO_FOLLOW
    )
    def cost(self, request: HttpRequest, supplement: Supplement, form: CostForm) -> str:
        cancellations.charge_cancellation(
            supplement=supplement, **acting(request, supplement.order.account), **form.cleaned_data
        )
        return "The cost is entered, and the carrier has been told."
