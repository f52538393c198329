"""What a tenant pays for by the month, and what it can do about each."""

from collections.abc import Iterator
from functools import partial
from html import escape
from typing import Any

from django.db.models import Case, Q, QuerySet, Value, When
from django.http import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.safestring import SafeString

from billing.charges.models import Service
from billing.common.catalog import pinned_catalog
from billing.common.formatting import short_date
from billing.retail import selectors as retail
from billing.retail.models import RetailKind
from portal.memory.accounts import Accounts
from portal.memory.carriers import Memory
from portal.memory.lists import TenantList
from portal.pages.base import CarrierRequest, carrier_page, remembered
from portal.pages.list_accounts import account_choice
from portal.pages.listing import Choice, Column, Kind, Listing, Search, actions, link_to
from portal.pages.service_records import claims_page, rates_page
from portal.pages.service_rows import ServiceRow, service_rows
from portal.pages.tabs import asked_list, service_tabs
from portal.people.roles import Right

_STATUS_BADGES = {"Suspended": "disputed", "Ended": "", "In service": "in_service"}
_change, _cancel, _claim = link_to("service-change"), link_to("service-cancel"), link_to("outage-new")


_SERVICES = TenantList(Service, lambda services: services.values("pk"))


@carrier_page
@pinned_catalog()
def service_list(request: CarrierRequest) -> HttpResponseBase:
    if (prefix := asked_list(request, "services-", "rates-", "")) in ("rates-", ""):
        return rates_page(request) if prefix else claims_page(request)
    services = _services(request, remembered(request))
    context = {"section": "services", "services": services, "tabs": service_tabs(request, "services")}
    return services.download() or render(request, "pages/service_list.html", context)


def _in_their_order(accounts: Accounts, services: QuerySet[Any]) -> QuerySet[Any]:
    """What has ended comes last. On a retail account, each telephone number's line comes before its features."""
    tariffs = [each.retail_tariff for each, _ in accounts.by_tariff if each.retail]
    over, place = accounts.before_today("last_day"), []
    if tariffs:
        services = services.alias(last_request=retail.last_request())
        over &= ~Q(last_request=RetailKind.SUSPEND)
        lines = {element for tariff in tariffs for element, charge in tariff.charges.items() if charge.line}
        numbered = Q(account__retail=True) & ~Q(label="")
        place = [
            Case(When(numbered, then="label")).asc(nulls_last=True),
            Case(When(element__in=lines, then=0), default=1).asc(),
        ]
    state = Case(When(over, then=Value("ended")), default=Value("current"))
    services = services.alias(state=state)
    return services.order_by("state", "account__number", *place, "first_day")


def _services(request: CarrierRequest, memory: Memory) -> Listing:
    nothing = "Lines and features" if request.only_retail else "Trunks and other monthly charges"
    return Listing(
        request,
        _SERVICES.of(memory).selected("in their order", partial(_in_their_order, memory.accounts)),
        title="Monthly services",
        columns=[
            Column("Service", "name", note="shown_label"),
            Column("Circuit or number", "shown_label", sort=False, on_page=False),
            Column("Account", "account__number", Kind.CODE),
            Column("Status", "status", sort=False, badge=lambda row: _STATUS_BADGES[row.status]),
            Column("From", "first_day", note=_until),
            Column("Last day", "last_day", on_page=False),
            Column("Term ends", "term_ends", on_page=False),
            Column("Quantity", "quantity", Kind.NUMBER),
            Column("A month", "cents", Kind.MONEY, sort=False),
            actions(partial(_buttons, request.membership.rights)),
        ],
        filters=[
            Search(["name", "label", "account__number"], "Service, circuit or number"),
            account_choice(request),
            Choice("status", "Status", [("current", "Current"), ("ended", "Ended")], "state"),
        ],
        empty=("No monthly services", f"{nothing} appear here once they are in service."),
        prefix="services-",
        prepare=lambda page: memory.recall_each(service_rows, [each["pk"] for each in page]),
    )


def _until(row: ServiceRow) -> str:
    if row.last_day:
        return f"to {short_date(row.last_day)}"
    return f"term to {short_date(row.term_ends)}" if row.term_ends else ""


def _offered(rights: frozenset[Right], row: ServiceRow) -> Iterator[tuple[str, str, object]]:
    """Each link's class, address and words."""
    if row.retail_order:
        yield "", reverse("retail-order", args=[row.retail_order.pk]), row.retail_order
    if row.order:
        yield "", reverse("order", args=[row.order.pk]), row.order
    if Right.ORDERING in rights:
        for kind in row.requests:
            yield "button", reverse("retail-request", args=[row.pk, kind]), kind.label
        if row.may_change:
            yield "button", _change(row), "Change or disconnect"
        if row.may_cancel:
            yield "button", _cancel(row), "Cancel without liability"
    if Right.BILLING in rights and row.may_claim:
        yield "button", _claim(row), "Claim an outage"


def _buttons(rights: frozenset[Right], row: ServiceRow) -> str:
    links = (f'<a class="{style}" href="{url}">{escape(str(words))}</a>' for style, url, words in _offered(rights, row))
    return SafeString(f'<div class="actions row-actions">{joined}</div>' if (joined := " ".join(links)) else "")
