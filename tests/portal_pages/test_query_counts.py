"""Walks the URL configuration, so a new page is covered the day it is added."""

from decimal import Decimal

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from billing.accounts.models import Carrier
from billing.invoices.models import Invoice
from disputes.models import Dispute
from disputes.services import file_dispute
from portal.memory.carriers import forget_everything
from tests.support.growth import grow
from tests.support.routes import ROUTES
from tests.support.telco import call, day
from tests.support.tenants import furnished_tenant

DOWNLOADS = (
    "/invoices/?format=csv",
    "/disputes/?format=xlsx",
    "/orders/?format=csv",
    "/services/?services-format=csv",
    "/usage/?format=csv",
)


def queries_for(client, address):
    forget_everything()
    with CaptureQueriesContext(connection) as queries:
        response = client.get(address)
        response.getvalue()
    assert response.status_code in (200, 302, 405), address
    return len(queries)


def test_no_page_takes_more_queries_as_the_tenant_grows(telco, on):
    on("2026-10-10")
    records = furnished_tenant(telco)
    # An empty list, an overdue bill run or a closed dispute period changes what a page asks, however little there is.
    # Two rounds bring the tenant to the state that the third leaves it in.
    grow(telco, records, 1, "2026-10-10")
    addresses = [route.url(records) for route in ROUTES if not route.name.startswith("api:")] + list(DOWNLOADS)

    def counts():
        client = telco.client(records[Carrier])
        client.get(reverse("invoice-pdf", args=[records[Invoice].pk]))  # It is drawn once, and then kept.
        return {address: queries_for(client, address) for address in addresses}

    on("2026-11-10")
    grow(telco, records, 2, "2026-11-10")
    before = counts()
    on("2026-12-10")
    grow(telco, records, 3, "2026-12-10")
    after = counts()
    assert {each: (before[each], after[each]) for each in addresses if after[each] != before[each]} == {}


def test_a_long_invoice_and_its_dispute_take_no_more_queries_than_short_ones(telco, on):
    on("2026-09-10")
    short, long = telco.account("CT-5101"), telco.account("CT-5102")
    for account in (short, long, long, long):
        telco.service(account, None, element="trunk_port", piu=50)
    telco.import_calls(
        call("CT"),
        *(call("CT", cic="5102", direction=way, route=route) for way in "OT" for route in ("direct", "tandem")),
    )
    telco.bill()
    client = telco.client(short.carrier)

    def counts(account):
        invoice = account.invoices.get()
        amounts = {line.number: Decimal(1) for line in invoice.lines.filter(cents__gt=100)}
        file_dispute(invoice=invoice, amounts=amounts, reason="other", explanation="Wrong.", today=day("2026-09-10"))
        addresses = [
            *(reverse(name, args=[invoice.pk]) for name in ("invoice", "invoice-csv", "dispute-new")),
            f"{reverse('invoice', args=[invoice.pk])}?view=lines",
            reverse("dispute", args=[Dispute.objects.get(invoice=invoice).pk]),
        ]
        return [queries_for(client, address) for address in addresses]

    assert long.invoices.get().line_count > 2 * short.invoices.get().line_count
    assert counts(long) == counts(short)
