"""Every route, by every method, as every role. A new route that takes a change fails until it is listed here."""

import re
from itertools import product

import pytest
from django.urls import reverse

from billing.accounts.models import Carrier
from tests.support.books import everything_stored
from tests.support.routes import METHODS, ROUTES, undone
from tests.support.tenants import furnished_tenant

ANYONE = r"switch-carrier|tokens|token-revoke|reminders|api:(token-\w+|deadline-\w+)"
BILLING = (
    r"paper-copy|dispute(-(new|choose|step))?|claim-upload-new|factor-report|factors-(new|all|sheet)|methodology-new"
    r"|audit(-new)?|outage-new|bill-check(-(new|choose))?|piu-study(-(new|choose))?"
    r"|api:(audit-(list|detail|messages)|service-outage-credit"
    r"|(?!invoice-change)(invoice|dispute|claim-upload|factor-report|methodology-report|outage-claim|bill-check|piu-study)-[\w-]+)"
)
ORDERING = (
    r"order(-(choose|new|draft|step))?|construction-new|retail-order(-new)?|retail-request|service-(change|cancel)"
    r"|name-request-new|api:(?!service-outage-credit)(order|retail-order|service|name-request)-[\w-]+"
)
MAY_CHANGE = {
    "administrator": ".*",
    "billing": f"{ANYONE}|{BILLING}",
    "ordering": f"{ANYONE}|{ORDERING}",
    "read_only": ANYONE,
}
ADMINISTRATORS_READ = r"people|member|security|invitation-withdraw|audit-log|api:(member|invitation|audit-log)-\w+"
FORM_PAGES = r"[\w-]+-(new|choose|step|draft)|paper-copy|factors-(all|sheet)|retail-request|service-(change|cancel)"


@pytest.fixture
def records(telco, on):
    on("2026-10-10")
    return furnished_tenant(telco)


def may(role, method, route):
    changes = re.fullmatch(MAY_CHANGE[role], route.name)
    if method not in ("GET", "HEAD") and not (method == "OPTIONS" and route.name.startswith("api:")):
        return bool(changes)
    return bool(changes) or not re.fullmatch(f"{ADMINISTRATORS_READ}|{FORM_PAGES}", route.name)


def weakest_reader(route):
    return next(role for role in reversed(MAY_CHANGE) if may(role, "GET", route))


def test_each_role_reaches_what_it_should_and_nothing_else(telco, records):
    clients, wrong = {role: telco.client(records[Carrier], role) for role in MAY_CHANGE}, []
    before = everything_stored()
    for (role, client), route, method in product(clients.items(), ROUTES, METHODS):
        if method in ("GET", "HEAD") and may(role, method, route) and (role, method) != (weakest_reader(route), "GET"):
            continue  # Rendering is slow, and whatever the weakest role may read, the others may.
        if may(role, method, route):
            with undone():
                right = client.generic(method, route.url(records)).status_code not in (401, 403)
        else:
            right = client.generic(method, route.url(records)).status_code == 403
        wrong += [] if right else [(role, route.name, method)]
    assert wrong == []
    assert everything_stored() == before


def test_no_page_offers_a_read_only_member_what_would_be_refused(telco, records):
    client, links = telco.client(records[Carrier], "read_only"), {}
    for route in ROUTES:
        page = not route.name.startswith("api:") and client.get(route.url(records))
        if page and page.status_code == 200 and not page.streaming:
            links |= dict.fromkeys(re.findall(r'href="(/(?!static/)[^"#?]*)', page.text), route.name)
            forms = re.findall(r'(<form[^>]* method="post"[^>]*>)(?:(?!</form>).)*<button', page.text, re.DOTALL)
            assert re.fullmatch(ANYONE, route.name) or [each for each in forms if "logout" not in each] == [], (
                route.name
            )
    assert len(links) > 30
    assert {link: page for link, page in links.items() if client.head(link).status_code == 403} == {}


def test_a_refusal_names_the_role_that_is_needed(telco):
    account = telco.account()
    client = telco.client(account.carrier, "billing")
    said = "This needs the administrator or ordering role, and yours is billing."
    assert said in client.get(reverse("order-new", args=[account.pk])).text
    assert said in client.post(reverse("api:order-list")).json()["detail"]
