import re

import pytest
from django.urls import reverse

from billing.common.staff import admin_url
from billing.retail.models import RetailOrder
from portal.notices.models import Notice
from tests.support.retail import FLAT, LINE, import_retail, line, retail_call, shop
from tests.support.telco import staff_client


@pytest.fixture
def account(telco, on):
    line(account := shop(telco))
    import_retail(telco, retail_call("intralata"), retail_call("local", start="2026-09-01T09:00:00"))
    telco.bill()
    on("2026-09-10")
    return account


def test_no_page_that_a_business_can_reach_speaks_of_factors_or_trunk_orders(telco, account):
    client, seen, waiting = telco.client(account.carrier), set(), ["/"]
    while waiting:
        response = client.get(url := waiting.pop(), follow=True)
        assert response.status_code == 200, url
        if not response.streaming and "html" in response["Content-Type"]:
            # The catalog and the rates do sell PBX trunks.
            words = r"PIU|PVU|[Ff]actor|CIC|ASR|Interstate" + ("" if re.search("rate|orders/new", url) else "|[Tt]runk")
            assert re.findall(words, response.text) == [], url
            links = set(re.findall(r'<a [^>]*href="(/(?!accounts/)[^"#?]*)', response.text)) - seen
            seen |= links
            waiting += links
    assert {
        reverse("rates", args=[account.pk]),
        reverse("retail-request", args=[account.services.get().pk, "suspend"]),
    } < seen
    for route in ("factors", "factors-all", "factors-sheet", "presubscription", "name-requests"):
        assert client.get(reverse(route)).status_code == 404
    for route in ("factors-new", "piu-history", "audit-new", "order-dates", "construction-new", "methodology-new"):
        assert client.get(reverse(route, args=[account.pk])).status_code == 404, route


def test_a_customer_reviews_and_sends_an_order_and_staff_complete_it(telco, account):
    client, url = telco.client(account.carrier), reverse("retail-order-new", args=[account.pk])
    entered = {f"quantity-{FLAT}": 1, "quantity-hunting": 0}
    assert "$119.00" in client.post(url, entered | {"review": ""}).text
    assert not RetailOrder.objects.exists()
    client.post(url, entered | {"send": ""})
    order, staff = RetailOrder.objects.get(), staff_client()
    assert {notice.recipient for notice in Notice.objects.filter(subject__contains=str(order))} == {
        "office@example.com",
        "billing@prairie.example",
    }

    taken = staff.post(admin_url(order, "complete"), {"day": "2026-09-10", "numbers": LINE})
    assert "is in service on account IA-1001" in taken.text
    staff.post(admin_url(order, "complete"), {"day": "2026-09-10", "numbers": "(515) 555-0199"})
    assert "New numbers: 515-555-0199." in client.get(reverse("retail-order", args=[order.pk])).text


def test_the_api_lists_prices_previews_orders_and_cancels(telco, account):
    client = telco.client(account.carrier)

    def post(route, body, *arguments):
        return client.post(reverse(f"api:retail-order-{route}", args=arguments), body, content_type="application/json")

    catalog = {
        each["element"]: each["price"] for each in client.get(reverse("api:account-catalog", args=[account.pk])).json()
    }
    assert catalog["call_waiting"] == "8.48"
    body = {"account": account.pk, "quantities": {"call_waiting": 1}, "line": LINE}
    assert post("preview", body).json()["one_time_total"] == "29.00"
    assert post("cancel", {}, post("list", body).json()["id"]).json()["status"] == "cancelled"
    leaving = {"service": account.services.get().pk, "kind": "disconnect"}
    assert post("preview", leaving).json()["monthly_total"] == "-31.80"
    assert (post("list", leaving).status_code, post("list", leaving).status_code) == (201, 400)
    assert list(post("list", {"kind": "suspend"}).json()) == ["service"]
    assert client.get(reverse("api:account-unbilled-calls", args=[account.pk])).json()[0]["service"] == "local"
