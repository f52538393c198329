from django.http import HttpResponseBase
from django.shortcuts import render

from portal.activity.models import Channel, LogEntry, LogKind
from portal.memory.lists import TenantList
from portal.pages.base import CarrierRequest, carrier_page, needs, remembered
from portal.pages.listing import Choice, Column, Kind, Listing, Search, date_range, label_of
from portal.people.roles import Right

_ENTRIES = TenantList(LogEntry, lambda entries: entries.defer("details"))


@carrier_page
@needs(Right.MANAGING)
def audit_log(request: CarrierRequest) -> HttpResponseBase:
    listed = Listing(
        request,
        _ENTRIES.of(remembered(request)),
        title="Audit log",
        columns=[
            Column("When", "at"),
            Column("Who", "who", Kind.CODE),
            Column("What", "what"),
            Column("Kind", label_of("kind", LogKind.choices), sort="kind", on_page=False),
            Column("Through", label_of("channel", Channel.choices), Kind.CODE, sort="channel"),
            Column("IP address", "address_for_carrier", Kind.CODE, sort=False),
        ],
        filters=[
            Search(["who", "what"], "Person or record"),
            Choice("kind", "Kind", LogKind.choices),
            Choice("channel", "Through", Channel.choices),
            *date_range("at__date", "Logged"),
        ],
    )
    return listed.download() or render(request, "people/audit_log.html", {"section": "audit-log", "list": listed})
