from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from billing.accounts.edge import acting
from billing.common.fields import DayField, LongTextField, ReasonForm
from billing.common.staff import RecordForm, ServiceAdmin, button
from billing.orders import services
from billing.orders.models import OrderStatus, ServiceOrder


class ConfirmationForm(RecordForm):
    due = DayField(label="Confirmed date (FOC)")
    note = LongTextField(required=False, help_text="The carrier will see this.")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["due"] = self.record.wanted or self.record.standard_date


def _is_waiting(order: ServiceOrder) -> bool:
    return order.status == OrderStatus.SUBMITTED


@admin.register(ServiceOrder)
class ServiceOrderAdmin(ServiceAdmin[ServiceOrder]):
    list_display = ("pon", "account", "ordered", "trunks", "interval", "standard_date", "wanted", "status")
    list_filter = ("status", "interval")
    search_fields = ("pon", "account__number", "account__carrier__name")

    @button("Confirm", form=ConfirmationForm, when=_is_waiting)
    def confirm(self, request: HttpRequest, order: ServiceOrder, form: ConfirmationForm) -> str:
        services.confirm_order(order=order, **acting(request, order.account), **form.cleaned_data)
        return "The order is confirmed, and the carrier has been told."

    @button("Reject", form=ReasonForm, when=_is_waiting)
    def reject(self, request: HttpRequest, order: ServiceOrder, form: ReasonForm) -> str:
        services.reject_order(order=order, **acting(request, order.account), **form.cleaned_data)
        return "The order is rejected, and the carrier has been told."
