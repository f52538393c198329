from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from billing.accounts.edge import acting
from billing.accounts.models import Account
from billing.common.catalog import pinned_catalog
from billing.common.refusals import RefusedError
from billing.orders import disconnections, pricing, selectors, services
from billing.orders.forms import ConstructionForm, MessageForm, OrderDatesForm, OrderForm, initial_from
from billing.orders.models import OrderKind, OrderStatus, ServiceOrder
from billing.orders.next_steps import NEXT_STEPS, open_steps
from portal.pages.base import CarrierRequest, carried_out, carrier_page, changes_need, needs, own, posted, remembered
from portal.pages.order_lists import RETAIL_ORDERS, order_listing
from portal.people.roles import Right
from tariffs.rules.orders import standard_date


@carrier_page
def order_list(request: CarrierRequest) -> HttpResponseBase:
    if request.only_retail:
        return redirect("retail-orders")
    orders = order_listing(request)
    context = {"section": "orders", "list": orders, "has_retail": RETAIL_ORDERS.of(remembered(request)).count()}
    return orders.download() or render(request, "pages/order_list.html", context)


@carrier_page
@changes_need(Right.ORDERING)
def order_detail(request: CarrierRequest, order_id: int) -> HttpResponse:
    order, form = own(request, ServiceOrder, pk=order_id), MessageForm(posted(request))
    if order.status == OrderStatus.DRAFT:
        return redirect("order-draft", order.pk)
    if carried_out(
        form, lambda: services.write_on_order(order=order, **acting(request, order.account), **form.cleaned_data)
    ):
        messages.success(request, "Your message was sent.")
        return redirect("order", order.pk)
    today = order.account.today()
    context = {
        "section": "orders",
        "order": order,
        "form": form,
        "events": order.events.all(),
        "next_steps": open_steps(order, today),
        "undecided": selectors.undecided_supplement(order),
        "untaken": selectors.untaken_billing_starts(order),
        "charges": order.charges.filter(cancelled=None).select_related("line__invoice"),
        **(costs(order, today) if order.pending else {}),
    }
    return render(request, "pages/order.html", context)


def costs(order: ServiceOrder, today: date) -> dict[str, Any]:
    if order.kind == OrderKind.DISCONNECTION:
        return {"outlook": disconnections.outlook(order)}
    return {"estimate": pricing.estimate(order, today), "stop_and_start": pricing.is_stop_and_start(order)}


@carrier_page
@needs(Right.ORDERING)
def order_step(request: CarrierRequest, order_id: int, action: str) -> HttpResponse:
    order = own(request, ServiceOrder, pk=order_id)
    if action not in NEXT_STEPS:
        raise Http404
    chosen, today = NEXT_STEPS[action], order.account.today()
    possible = chosen.possible(order, today)
    if request.method != "POST" and not possible:
        return redirect("order", order.pk)
    form = chosen.form(posted(request), initial=initial_from(order))
    if carried_out(form, lambda: chosen.service(order=order, **acting(request, order.account), **form.cleaned_data)):
        messages.success(request, order.events.order_by("-pk")[0].summary or "Your supplement was sent.")
        return redirect("order", order.pk)
    consequences = chosen.consequences(order, today) if possible else []
    context = {"section": "orders", "order": order, "form": form, "label": chosen.label, "consequences": consequences}
    return render(request, "pages/order_step.html", context)


@carrier_page
@needs(Right.ORDERING)
@pinned_catalog()
def choose_account(request: CarrierRequest) -> HttpResponse:
    accounts = list(Account.objects.of(request.carrier).filter(closed=None))
    if len(accounts) == 1:
        return redirect("order-new", accounts[0].pk)
    return render(request, "pages/order_choose.html", {"section": "orders", "accounts": accounts})


@carrier_page
@needs(Right.ORDERING)
def new_order(request: CarrierRequest, account_id: int) -> HttpResponse:
    account = own(request, Account, pk=account_id)
    return redirect("retail-order-new", account.pk) if account.retail else _order_form(request, account, None)


@carrier_page
@needs(Right.ORDERING)
def edit_draft(request: CarrierRequest, order_id: int) -> HttpResponse:
    draft = own(request, ServiceOrder, pk=order_id)
    if draft.status != OrderStatus.DRAFT:
        return redirect("order", draft.pk)
    if "discard" in request.POST:
        with suppress(RefusedError):  # Sent or discarded meanwhile, as the list will show.
            services.discard_draft(order=draft)
            messages.success(request, "The draft is discarded.")
        return redirect("orders")
    return _order_form(request, draft.account, draft)


def _order_form(request: CarrierRequest, account: Account, draft: ServiceOrder | None) -> HttpResponse:
    as_draft, initial = "draft" in request.POST, initial_from(draft) if draft else {}
    form = OrderForm(posted(request), account=account, as_draft=as_draft, initial=initial)

    def send() -> ServiceOrder:
        kept: dict[str, Any] = {"kind": draft.kind, "label": draft.label} if draft else {}
        return services.place_order(
            account=account, draft=draft, as_draft=as_draft, **acting(request, account), **form.cleaned_data, **kept
        )

    if order := carried_out(form, send):
        messages.success(
            request, "Your draft is saved. It has not been sent." if as_draft else "Your order was submitted."
        )
        return redirect("orders") if as_draft else redirect("order", order.pk)
    context = {"section": "orders", "account": account, "form": form, "draft": draft}
    return render(request, "pages/order_form.html", context | _dates(account, request.POST or initial, account.today()))


@carrier_page
@needs(Right.ORDERING)
def new_construction(request: CarrierRequest, account_id: int) -> HttpResponse:
    account, form = own(request, Account, pk=account_id, retail=False), ConstructionForm(posted(request))
    asked = {"account": account, "kind": OrderKind.SPECIAL_CONSTRUCTION, **acting(request, account)}
    if order := carried_out(form, lambda: services.place_order(**asked, **form.cleaned_data)):
        messages.success(request, "Your request was submitted. We will send you a quote.")
        return redirect("order", order.pk)
    return render(request, "pages/construction_form.html", {"section": "orders", "account": account, "form": form})


@carrier_page
def order_dates(request: CarrierRequest, account_id: int) -> HttpResponse:
    """The form's panel of dates, fetched again as the form changes."""
    account = own(request, Account, pk=account_id)
    return render(request, "pages/order_dates.html", _dates(account, request.GET, account.today()))


def _dates(account: Account, entered: Mapping[str, Any], today: date) -> dict[str, Any]:
    tariff = account.access_tariff
    terms = tariff.ordering.on(today)
    context: dict[str, Any] = {
        "terms": terms,
        "bands": [
            (
                band,
                standard_date(tariff, ordered=today, trunks=band.up_to_trunks or 1_000_000, ss7=False),
            )
            for band in terms.standard
        ],
    }
    form = OrderDatesForm(entered)
    form.is_valid()  # A half-typed PIU or LATA need not hide the dates.
    if form.cleaned_data.get("trunks") or form.cleaned_data.get("bhmc"):
        try:
            order = services.sketch_order(account=account, today=today, **form.cleaned_data)
        except RefusedError as refusal:
            context["date_problem"] = str(refusal)
        else:
            context |= {"order": order, **costs(order, today)}
    return context
