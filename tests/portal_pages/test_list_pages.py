import re
from contextlib import suppress
from html import unescape

import pytest
from django.urls import Resolver404, resolve, reverse

from billing.accounts.models import Account, Carrier
from billing.charges.models import Service
from billing.invoices.lines.monthly_rates import monthly_cents
from billing.orders.selectors import why_not_changeable
from billing.retail.selectors import possible_requests
from billing.subscribers.models import NameRequest
from disputes import outage_credit
from portal.people.roles import RIGHTS, Right, Role
from tests.support.growth import grow
from tests.support.retail import FLAT, LINE, import_retail, line, retail_call, shop
from tests.support.routes import ROUTES
from tests.support.telco import csv_rows, day
from tests.support.tenants import furnished_tenant


@pytest.fixture
def records(telco, on):
    on("2026-10-10")
    return furnished_tenant(telco)


def links_on(page):
    return {unescape(link) for link in re.findall(r'href="([^"#]+)', page.partition("<main")[2])}


def test_a_read_only_member_is_offered_no_page_or_form_that_would_refuse_them(telco, records):
    client, offered = telco.client(records[Carrier], Role.READ_ONLY), []
    for route in (each for each in ROUTES if not each.name.startswith("api:")):
        page = client.get(route.url(records))
        if page.status_code != 200 or page.streaming:
            continue
        forms = re.findall(r'<form method="post".*?</form>', page.text.partition("<main")[2], re.DOTALL)
        if any("<button" in form for form in forms):
            offered.append((route.name, "a form", getattr(route.view, "right_to_change", Right.MANAGING)))
        for link in links_on(page.text):
            with suppress(Resolver404):
                view = resolve(link.partition("?")[0]).func
                offered.append((route.name, link, getattr(view, "right_to_read", Right.PERSONAL)))
    assert len(offered) > 50
    assert [each for each in offered if each[2] not in RIGHTS[Role.READ_ONLY]] == []


def test_every_list_sorts_by_each_heading_and_is_searched_and_downloaded(telco, records):
    client, account = telco.client(records[Carrier]), records[Account]
    pages = ["/disputes/", "/disputes/new/", "/disputes/uploads/", "/orders/", "/retail-orders/", "/services/"]
    pages += ["/services/lines/", "/billing-names/", "/usage/", reverse("statement", args=[account.pk])]
    pages += ["/invoices/", f"/invoices/{account.invoices.get().pk}/?view=lines"]
    for address in pages:
        page, path = client.get(address).text, address.partition("?")[0]
        links = [link for link in links_on(page) if link.startswith("?")]
        assert any("sort=" in link for link in links), address
        for link in links:
            assert client.get(path + link).status_code == 200, (address, link)
        for box in re.findall(r'type="search" id="[^"]+" name="([^"]+)"', page):
            assert "Nothing matches" in client.get(path, {"view": "lines", box: "zzz"}).text, (address, box)


def test_the_list_of_services_says_of_each_what_its_own_pages_would(telco, records):
    grow(telco, records, 1, today := day("2026-10-10"))
    services = telco.client(records[Carrier]).get("/services/").context["services"]
    rows = services.prepare(services.rows)
    assert len(rows) == Service.objects.count()
    assert {row.status for row in rows} == {"In service", "Suspended"}
    for row in rows:
        service = Service.objects.get(pk=row.pk)
        assert (row.cents, row.may_cancel) == (monthly_cents(service, today), outage_credit.may_cancel(service, today))
        if service.account.retail:
            assert row.requests == possible_requests(service)
        else:
            assert row.may_change == (not why_not_changeable(service))


def test_a_statement_is_searched_within_its_period(telco, records):
    client, address = telco.client(records[Carrier]), reverse("statement", args=[records[Account].pk])
    [row] = csv_rows(client.get(address, {"q": "private-6", "format": "csv"}))
    assert row["Payments and credits"] == "1.00"
    assert csv_rows(client.get(address, {"q": "private-6", "format": "csv", "start": "2026-10-01"})) == []
    assert client.get("/statements/", {"account": "VA-5101"}).url.endswith(f"/{records[NameRequest].account_id}/")


def test_searching_the_catalog_keeps_what_was_typed_and_orders_nothing(telco, on):
    on("2026-09-10")
    account = shop(telco)
    client, typed = telco.client(account.carrier), {f"quantity-{FLAT}": "7", "remarks": "Back door", "find": ""}
    page = client.post(reverse("retail-order-new", args=[account.pk]), typed | {"search": "HUNTING"})
    shown = [field for heading in page.context["form"].headings() for _, field in heading["rows"]]
    assert {field.name for field in shown if "hunting" not in field.label.lower()} == {f"quantity-{FLAT}"}
    assert (len(shown) > 1, 'value="7"' in page.text, "Back door" in page.text) == (True, True, True)
    assert not account.retail_orders.exists()


def test_rates_are_searched_and_downloaded(telco, on):
    on("2026-09-10")
    account = telco.account("CT-5101")
    client, address = telco.client(account.carrier), reverse("rates", args=[account.pk])
    found = csv_rows(client.get(address, {"q": "trunk port", "format": "csv"}))
    assert "Trunk port" in [row["What"] for row in found]
    assert client.get(address, {"q": "trunk port"}).text.count("<tr id=") == len(found) < 5


def test_a_page_of_single_calls_is_marked_as_call_detail(telco, on):
    on("2026-09-10")
    account = shop(telco)
    line(account)
    import_retail(telco, retail_call("switched_outbound"))
    [invoice] = telco.bill()
    client = telco.client(account.carrier)
    pages = {each: client.get(reverse("line", args=[invoice.pk, each.number])) for each in invoice.lines.all()}
    assert [each.kind for each, page in pages.items() if hasattr(page, "call_detail")] == ["calls"]
    found = client.get("/services/", {"services-q": f"{LINE[:3]}-{LINE[3:6]}-{LINE[6:]}"}).context["services"]
    assert found.count == 1


def test_an_error_summary_links_to_a_field_that_is_marked_and_described(telco, on):
    on("2026-09-10")
    account = telco.account("CT-5101")
    page = telco.client(account.carrier).post(reverse("order-new", args=[account.pk]), {"lata": "x"}).text
    [field] = re.findall(r'<input[^>]*id="id_lata"[^>]*>', page)
    assert '<a href="#id_lata">LATA</a>' in page
    assert 'aria-invalid="true"' in field
    assert 'aria-describedby="id_lata_helptext id_lata_error"' in field
    assert "Local access and transport area" in page


def test_a_sections_first_address_answers_for_the_lists_on_its_other_tabs(telco, records):
    client = telco.client(records[Carrier])
    first_columns = {
        "/services/?page=1&services-format=csv": "Service",
        "/services/?sort=received&rates-format=csv": "Charge",
        "/services/?services-page=1&format=csv": "Claim",
        "/factors/?page=1&audits-format=csv": "Audit",
        "/factors/?format=csv": "Received",
        "/factors/?values-format=csv": "Account",
    }
    assert {each: next(iter(csv_rows(client.get(each))[0])) for each in first_columns} == first_columns
    page = client.get("/services/?page=1").text
    assert f'<a href="{reverse("outages")}" aria-current="page">Outage claims</a>' in page
    assert all(f'href="{reverse(tab)}"' in page for tab in ("special-rates", "presubscription", "name-requests"))
