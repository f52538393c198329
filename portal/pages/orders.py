from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render

from billing.accounts.edge import acting
from billing.accounts.models import Account
from billing.common.refusals import RefusedError
from billing.orders import services
from billing.orders.forms import OrderDatesForm, OrderForm
from billing.orders.models import ServiceOrder
from portal.pages.base import CarrierRequest, carried_out, carrier_page, own, page_of, posted
from tariffs.rules.orders import standard_date


@carrier_page
def order_list(request: CarrierRequest) -> HttpResponse:
    page = page_of(request, ServiceOrder.objects.of(request.carrier).select_related("account", "office"))
    return render(request, "pages/order_list.html", {"section": "orders", "page": page})


@carrier_page
def order_detail(request: CarrierRequest, order_id: int) -> HttpResponse:
    return render(request, "pages/order.html", {"section": "orders", "order": own(request, ServiceOrder, pk=order_id)})


@carrier_page
def choose_account(request: CarrierRequest) -> HttpResponse:
    accounts = list(Account.objects.of(request.carrier))
    if len(accounts) == 1:
        return redirect("order-new", accounts[0].pk)
    return render(request, "pages/order_choose.html", {"section": "orders", "accounts": accounts})


@carrier_page
def new_order(request: CarrierRequest, account_id: int) -> HttpResponse:
    account = own(request, Account, pk=account_id)
    today = account.today()
    form = OrderForm(posted(request), account=account)
    if order := carried_out(
        form, lambda: services.place_order(account=account, **acting(request, account), **form.cleaned_data)
    ):
        messages.success(request, "Your order was submitted.")
        return redirect("order", order.pk)
    context = {"section": "orders", "account": account, "form": form, **_dates(account, request.POST, today)}
    return render(request, "pages/order_form.html", context)


@carrier_page
def order_dates(request: CarrierRequest, account_id: int) -> HttpResponse:
    """The form's panel of dates, fetched again as the form changes."""
    account = own(request, Account, pk=account_id)
    return render(request, "pages/order_dates.html", _dates(account, request.GET, account.today()))


def _dates(account: Account, entered: QueryDict, today: date) -> dict[str, Any]:
    terms = account.tariff.ordering.on(today)
    context: dict[str, Any] = {
        "terms": terms,
        "bands": [
            (band, standard_date(account.tariff, ordered=today, trunks=band.up_to_trunks or 1_000_000, ss7=False))
            for band in terms.standard
        ],
    }
    form = OrderDatesForm(entered)
    if form.is_valid():
        try:
            context["schedule"] = services.preview_order(account=account, today=today, **form.cleaned_data)
        except RefusedError as refusal:
            context["date_problem"] = str(refusal)
    return context
