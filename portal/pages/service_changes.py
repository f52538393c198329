"""Moving, changing and disconnecting a service."""

from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from billing.accounts.edge import acting
from billing.charges.models import Service
from billing.common.refusals import RefusedError
from billing.orders import services
from billing.orders.forms import ChangeCostForm, ChangeForm
from billing.orders.models import OrderKind
from portal.pages.base import CarrierRequest, carried_out, carrier_page, needs, own, posted
from portal.pages.orders import costs
from portal.people.roles import Right


@carrier_page
@needs(Right.ORDERING)
def change_service(request: CarrierRequest, service_id: int) -> HttpResponse:
    service, form = own(request, Service, pk=service_id, account__retail=False), ChangeForm(posted(request))
    if "preview" not in request.POST and (
        order := carried_out(
            form,
            lambda: services.order_change(service=service, **acting(request, service.account), **form.cleaned_data),
        )
    ):
        messages.success(request, "Your order was submitted.")
        return redirect("order", order.pk)
    context = {"section": "services", "service": service, "form": form}
    return render(
        request,
        "pages/service_change.html",
        context | _cost(service, request.POST or {"kind": OrderKind.DISCONNECTION}),
    )


@carrier_page
def change_cost(request: CarrierRequest, service_id: int) -> HttpResponse:
    """The form's panel of dates and charges, fetched again as the form changes."""
    service = own(request, Service, pk=service_id, account__retail=False)
    return render(request, "pages/service_change_cost.html", _cost(service, request.GET))


def _cost(service: Service, entered: Mapping[str, Any]) -> dict[str, Any]:
    form, today = ChangeCostForm(entered), service.account.today()
    if not form.is_valid():
        return {"problem": "Check the quantity and the date."}
    try:
        order = services.sketch_change(service=service, today=today, **form.cleaned_data)
    except RefusedError as refusal:
        return {"problem": str(refusal)}
    return {"order": order, **costs(order, today)}
