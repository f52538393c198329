"""What a tenant pays for by the month, and what it can do about each."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from typing import Any

from django.db.models import Case, Q, QuerySet, Value, When
from django.http import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import format_html, format_html_join

from billing.accounts.models import Account
from billing.charges.models import Service
from billing.common.catalog import pinned_catalog
from billing.common.formatting import short_date
from billing.contracts.models import ContractRate, RateKind
from billing.retail import selectors as retail
from billing.retail.models import RetailKind
from billing.subscribers.models import LineCount, PicChange
from disputes.models import OutageClaim, OutageStatus
from portal.pages.base import CarrierRequest, carrier_page
from portal.pages.list_accounts import Accounts
from portal.pages.listing import Choice, Column, Kind, Listing, Search, actions, date_range, label_of, link_to
from portal.pages.service_rows import ServiceRow, service_rows
from portal.people.roles import Right

_STATUS_BADGES = {"Suspended": "disputed", "Ended": "", "In service": "in_service"}
_change, _cancel, _claim = link_to("service-change"), link_to("service-cancel"), link_to("outage-new")


@carrier_page
@pinned_catalog()
def service_list(request: CarrierRequest) -> HttpResponseBase:
    accounts = Accounts(Account.objects.of(request.carrier))
    services, rates, claims = _services(request, accounts), _rates(request, accounts), _claims(request, accounts)
    if download := services.download() or rates.download() or claims.download():
        return download
    context = {
        "section": "services",
        "services": services,
        "rates": rates,
        "claims": claims,
        "offers_names": any(
            each.access_tariff.billing_name_requests for each, _ in accounts.by_tariff if not each.retail
        ),
        "has_counts": LineCount.objects.of(request.carrier).exists() or PicChange.objects.of(request.carrier).exists(),
    }
    return render(request, "pages/service_list.html", context)


def _in_their_order(request: CarrierRequest, accounts: Accounts) -> QuerySet[Any]:
    """What has ended comes last. On a retail account, each telephone number's line comes before its features."""
    services: QuerySet[Any] = Service.objects.of(request.carrier).select_related("account")
    tariffs = [each.retail_tariff for each, _ in accounts.by_tariff if each.retail]
    over, place = accounts.before_today("last_day"), []
    if tariffs:
        services = services.annotate(last_request=retail.last_request())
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


def _services(request: CarrierRequest, accounts: Accounts) -> Listing:
    nothing = "Lines and features" if request.only_retail else "Trunks and other monthly charges"
    return Listing(
        request,
        _in_their_order(request, accounts),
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
            accounts.choice(),
            Choice("status", "Status", [("current", "Current"), ("ended", "Ended")], "state"),
        ],
        empty=("No monthly services", f"{nothing} appear here once they are in service."),
        prefix="services-",
        prepare=partial(service_rows, request.carrier, accounts.today),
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
    links = format_html_join(" ", '<a class="{}" href="{}">{}</a>', _offered(rights, row))
    return links and format_html('<div class="actions row-actions">{}</div>', links)


def _rates(request: CarrierRequest, accounts: Accounts) -> Listing:
    kind = label_of("kind", RateKind.choices())
    return Listing(
        request,
        ContractRate.objects.of(request.carrier).values(
            "name", "tariff_code", "account__number", "kind", "reference", "first_day", "last_day", "rate"
        ),
        title="Special rates",
        columns=[
            Column("Charge", "name", note="tariff_code"),
            Column("Account", "account__number", Kind.CODE),
            Column("Under", lambda rate: f"{kind(rate)} {rate['reference']}", sort="reference"),
            Column("From", "first_day"),
            Column("To", "last_day"),
            Column("Rate", lambda rate: Decimal(rate["rate"]), Kind.NUMBER, html=lambda rate: f"${rate['rate']}"),
        ],
        filters=[Search(["name", "reference"], "Charge or contract"), accounts.choice()],
        prefix="rates-",
    )


def _claims(request: CarrierRequest, accounts: Accounts) -> Listing:
    """It has no prefix, because `?page=` has always turned this list's pages."""
    return Listing(
        request,
        OutageClaim.objects.of(request.carrier)
        .select_related("service__account")
        .defer("steps", "description", "decision"),
        title="Outage claims",
        columns=[
            Column("Claim", str, Kind.CODE, sort="pk", link=link_to("outage"), note="ticket"),
            Column("Trouble ticket", "ticket", on_page=False),
            Column("Account", "service__account__number", Kind.CODE),
            Column("Service", "service", sort="service__name", note="period"),
            Column("Outage", "period", sort=False, on_page=False),
            Column("Received", "received"),
            Column("Status", label_of("status", OutageStatus.choices()), sort="status", badge="status"),
            Column("Credit", "cents", Kind.MONEY, note=lambda claim: "" if claim.decided else "if granted"),
        ],
        filters=[
            Search(["pk", "ticket", "service__name", "service__label"], "Claim, ticket or service"),
            accounts.choice("service__account__number"),
            Choice("status", "Status", OutageStatus.choices()),
            *date_range("received", "Received"),
        ],
        anchor="claims",
    )
