"""A business customer orders from the catalog, and asks to disconnect, suspend or restore."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from billing.accounts.edge import acting
from billing.accounts.models import Account
from billing.charges.models import Service
from billing.orders.forms import MessageForm
from billing.retail import construction, offers, selectors, services
from billing.retail.forms import CatalogForm, RequestForm
from billing.retail.models import RetailKind, RetailOrder
from portal.pages.base import CarrierRequest, carried_out, carrier_page, changes_need, needs, own, posted
from portal.pages.order_lists import retail_order_listing
from portal.people.roles import Right
from tariffs.errors import TariffError


@carrier_page
def order_list(request: CarrierRequest) -> HttpResponseBase:
    orders = retail_order_listing(request)
    return orders.download() or render(request, "pages/retail_order_list.html", {"section": "orders", "list": orders})


def _shown(sketch: services.Sketch) -> dict[str, Any]:
    return {"order": sketch.order, "cost": sketch.estimate, "notes": sketch.notes}


def _sent(request: CarrierRequest, form: RequestForm, service: Callable[[], RetailOrder]) -> HttpResponse | None:
    if "send" in request.POST and (order := carried_out(form, service)):
        messages.success(request, "Your order was submitted. We will email you its date.")
        return redirect("retail-order", order.pk)
    return None


@carrier_page
@needs(Right.ORDERING)
def new_order(request: CarrierRequest, account_id: int) -> HttpResponse:
    account = own(request, Account, pk=account_id)
    if not account.retail:
        return redirect("order-new", account.pk)
    form = CatalogForm(posted(request), account=account)

    def place() -> RetailOrder:
        remarks = form.cleaned_data["remarks"]
        return services.order_additions(
            account=account, remarks=remarks, **form.arguments(), **acting(request, account)
        )

    if sent := _sent(request, form, place):
        return sent
    context = {"section": "orders", "account": account, "form": form}
    if "review" in request.POST and (
        sketch := carried_out(
            form, lambda: services.sketch_addition(account=account, today=account.today(), **form.arguments())
        )
    ):
        return render(request, "pages/retail_review.html", context | _shown(sketch))
    return render(request, "pages/retail_catalog.html", context)


@carrier_page
@needs(Right.ORDERING)
def new_request(request: CarrierRequest, service_id: int, kind: str) -> HttpResponse:
    service, form = own(request, Service, pk=service_id), RequestForm(posted(request))
    account = service.account
    if not account.retail or kind not in selectors.possible_requests(service):
        return redirect("services")
    asked: dict[str, Any] = {"service": service, "kind": kind}
    if sent := _sent(
        request, form, lambda: services.request_change(**asked, **form.cleaned_data, **acting(request, account))
    ):
        return sent
    affected = selectors.with_its_features(service)
    if other := selectors.open_order_for(*affected):
        messages.warning(request, f"{other}, for a feature of this line, is still open.")
        return redirect("retail-order", other.pk)
    sketch = services.sketch_request(today=account.today(), **asked)
    context = {"section": "services", "form": form, "service": service, **_shown(sketch)}
    if kind == RetailKind.DISCONNECT:
        context["liabilities"] = construction.liabilities(affected, sketch.order.wanted)
    return render(request, "pages/retail_request.html", context)


@carrier_page
@changes_need(Right.ORDERING)
def order_detail(request: CarrierRequest, retail_order_id: int) -> HttpResponse:
    order, cancelling = own(request, RetailOrder, pk=retail_order_id), "cancel" in request.POST
    form, acts = MessageForm(posted(request)), acting(request, order.account)
    form.fields["text"].required = not cancelling

    def act() -> str:
        (services.cancel_order if cancelling else services.write_on_order)(order=order, **acts, **form.cleaned_data)
        return "The order is cancelled." if cancelling else "Your message was sent."

    if said := carried_out(form, act):
        messages.success(request, said)
        return redirect("retail-order", order.pk)
    context = {
        "section": "orders",
        "order": order,
        "form": form,
        "events": order.events.all(),
    }
    if order.is_open:
        with suppress(TariffError):  # An item may have left the tariff, and the order must still open.
            context["cost"] = offers.estimate(order.account, order.kind, list(order.items.all()), order.wanted)
    return render(request, "pages/retail_order.html", context)
