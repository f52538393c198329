"""The special rates and the outage claims on a tenant's services."""

from decimal import Decimal

from django.http import HttpResponseBase
from django.shortcuts import render

from billing.common.catalog import pinned_catalog
from billing.contracts.models import ContractRate, RateKind
from disputes.models import OutageClaim, OutageStatus
from portal.memory.lists import TenantList
from portal.pages.base import CarrierRequest, carrier_page, remembered
from portal.pages.list_accounts import account_choice
from portal.pages.listing import Choice, Column, Kind, Listing, Search, date_range, label_of, link_to
from portal.pages.tabs import service_tabs

_RATE_FIELDS = ("pk", "name", "tariff_code", "account__number", "kind", "reference", "first_day", "last_day", "rate")
_RATES = TenantList(ContractRate, lambda rates: rates.values(*_RATE_FIELDS))
_CLAIMS = TenantList(
    OutageClaim, lambda claims: claims.select_related("service__account").defer("steps", "description", "decision")
)
_kind = label_of("kind", RateKind.choices())

_RATE_COLUMNS = [
    Column("Charge", "name", note="tariff_code"),
    Column("Account", "account__number", Kind.CODE),
    Column("Under", lambda rate: f"{_kind(rate)} {rate['reference']}", sort="reference"),
    Column("From", "first_day"),
    Column("To", "last_day"),
    Column("Rate", lambda rate: Decimal(rate["rate"]), Kind.NUMBER, html=lambda rate: f"${rate['rate']}"),
]
_CLAIM_COLUMNS = [
    Column("Claim", str, Kind.CODE, sort="pk", link=link_to("outage"), note="ticket"),
    Column("Trouble ticket", "ticket", on_page=False),
    Column("Account", "service__account__number", Kind.CODE),
    Column("Service", "service", sort="service__name", note="period"),
    Column("Outage", "period", sort=False, on_page=False),
    Column("Received", "received"),
    Column("Status", label_of("status", OutageStatus.choices()), sort="status", badge="status"),
    Column("Credit", "cents", Kind.MONEY, note=lambda claim: "" if claim.decided else "if granted"),
]


def _shown(request: CarrierRequest, route: str, listing: Listing, about: str) -> HttpResponseBase:
    context = {"section": "services", "list": listing, "about": about, "tabs": service_tabs(request, route)}
    return listing.download() or render(request, "pages/tabbed_list.html", context)


def rates_page(request: CarrierRequest) -> HttpResponseBase:
    rates = Listing(
        request,
        _RATES.of(remembered(request)),
        title="Special rates",
        columns=_RATE_COLUMNS,
        filters=[Search(["name", "reference"], "Charge or contract"), account_choice(request)],
        empty=("No special rates", "Your accounts are billed at the filed rates."),
        prefix="rates-",
    )
    return _shown(
        request, "special-rates", rates, "Rates that replace the filed ones on your accounts, between the dates shown."
    )


@pinned_catalog()
def claims_page(request: CarrierRequest) -> HttpResponseBase:
    claims = Listing(
        request,
        _CLAIMS.of(remembered(request)),
        title="Outage claims",
        columns=_CLAIM_COLUMNS,
        filters=[
            Search(["pk", "ticket", "service__name", "service__label"], "Claim, ticket or service"),
            account_choice(request, "service__account__number"),
            Choice("status", "Status", OutageStatus.choices()),
            *date_range("received", "Received"),
        ],
        empty=("No outage claims", "To claim for the time that a service was out, find it under Monthly services."),
    )
    return _shown(request, "outages", claims, "Credit for the time that a monthly service was out.")


rate_list, claim_list = carrier_page(rates_page), carrier_page(claims_page)
