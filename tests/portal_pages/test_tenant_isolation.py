"""Walks the URL configuration, so a new route is covered the day it is added, or fails until it is described here."""

import json
import re
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.test import Client
from django.urls import reverse
from rest_framework.exceptions import ValidationError
from rest_framework.relations import RelatedField

from billing.accounts.models import Account, Carrier
from billing.common.tenancy import TenantModel
from portal.api.base import Input
from portal.people.models import User
from tests.support.books import everything_stored
from tests.support.installation import ROOT
from tests.support.routes import METHODS, ROUTES
from tests.support.telco import BLUEBIRD, call
from tests.support.tenants import SECRETS, bodies_naming, furnished_tenant, send


@pytest.fixture
def records(telco, on):
    on("2026-10-10")
    return furnished_tenant(telco)


@pytest.fixture
def outsider(telco, records):
    account = telco.account("CT-0522", BLUEBIRD)
    telco.import_calls(call("CT", cic="0522"))
    telco.bill("2026-10-10")
    return telco.client(account.carrier)


def assert_no_secret(response, where):
    body = b"".join(response.streaming_content) if response.streaming else response.content
    said = body.decode("latin-1") + str(response.headers)
    assert [secret for secret in SECRETS if secret in said] == [], where


def test_discovery_finds_both_the_pages_and_the_api():
    assert {"home", "group-calls", "api:invoice-calls", "api:order-list"} < {route.name for route in ROUTES}


def test_the_owner_reaches_every_route_so_the_refusals_below_mean_something(telco, records):
    owner = telco.client(records[Carrier])
    assert {
        route.name: status
        for route in ROUTES
        if (status := owner.get(route.url(records)).status_code) not in (200, 302, 405)
    } == {}


def test_another_tenant_gets_nothing_from_any_route(records, outsider):
    before = everything_stored()
    for route in ROUTES:
        for method in METHODS:
            response = outsider.generic(method, route.url(records))
            assert_no_secret(response, (route.name, method))
            if route.arguments and method != "OPTIONS":
                assert response.status_code in (404, 405), (route.name, method)
    assert everything_stored() == before


def test_filters_do_not_reach_across_tenants(records, outsider):
    for route in ROUTES:
        for query in bodies_naming(records).filters:
            assert_no_secret(outsider.get(route.url(records), query), route.name)


def test_another_tenants_id_in_a_body_is_answered_like_one_that_does_not_exist(telco, records, outsider):
    bodies = bodies_naming(records).by_route
    creating = {route.name for route in ROUTES if getattr(route.view, "actions", {}).get("post") == "create"}
    # These name no id. The records that a spreadsheet names are covered below.
    assert {*bodies, "api:claim-upload-list", "api:invitation-list", "api:token-list"} == creating
    for name, (key, body) in bodies.items():
        before = everything_stored()
        theirs, nobodys = send(outsider, name, body), send(outsider, name, body | {key: 987654})
        assert theirs.status_code == 400
        assert json.dumps(theirs.json()) == json.dumps(nobodys.json()).replace("987654", str(body[key]))
        assert everything_stored() == before
        assert send(telco.client(records[Carrier]), name, body).status_code == 201


def test_every_id_that_any_body_can_hold_is_looked_up_among_the_tenants_own(telco, records):
    def inputs(kind=Input):
        return {kind}.union(*map(inputs, kind.__subclasses__()))

    related = [field for kind in inputs() for field in kind().fields.values() if isinstance(field, RelatedField)]
    stranger = SimpleNamespace(auth=telco.membership(telco.account("CT-0522", BLUEBIRD).carrier))
    assert len(related) > 10
    for field in related:
        field.root._context = {"request": stranger}
        with pytest.raises(ValidationError, match="does not exist"):
            field.run_validation(records[field.model].pk)


def test_another_tenants_account_is_unknown_to_a_preview_a_batch_and_a_sheet(records, outsider):
    account, before = records[Account], everything_stored()
    for name, body in (
        ("api:order-preview", {"account": account.pk, "trunks": 1}),
        ("api:retail-order-preview", {"account": account.pk, "quantities": {"hunting": 1}}),
        ("api:retail-order-list", {"service": account.services.first().pk, "kind": "disconnect"}),
        ("api:factor-report-batch", {"reports": [{"account": account.pk, "piu_originating": 1}]}),
    ):
        assert "does not exist" in outsider.post(reverse(name), body, content_type="application/json").text
    sheet = ContentFile("ban,piu_originating\nCT-5101,1", "factors.csv")
    assert "There is no account" in outsider.post(reverse("api:factor-report-sheet"), {"file": sheet}).text
    assert (
        "Give at least one factor"
        in outsider.post(reverse("factors-all"), {f"{account.pk}-all-piu_originating": 1}).text
    )
    assert everything_stored() == before


def test_another_tenants_invoice_in_a_spreadsheet_is_answered_like_one_that_does_not_exist(records, outsider):
    rows = ("A,ETC-000001,,,1,other", "B,ETC-987654,,,1,other", "C,,CT-5101,2026-09-05,1,other")
    text = "\n".join(["claim,invoice,ban,bill date,amount,reason", *rows])
    answer = outsider.post(reverse("api:claim-upload-list"), {"file": ContentFile(text, "claims.csv")}).json()
    assert [row["reason"] for row in answer["rows"]] == [
        "You have no invoice numbered ETC-000001.",
        "You have no invoice numbered ETC-987654.",
        "You have no invoice on account CT-5101 dated September 5, 2026.",
    ]


@pytest.mark.parametrize("headers", [{}, {"Authorization": "Bearer mp_guess"}])
def test_an_anonymous_visitor_gets_nothing_from_any_route(records, headers):
    before = everything_stored()
    for route in ROUTES:
        for method in METHODS:
            response = Client(headers=headers).generic(method, route.url(records))
            if route.name.startswith("api:"):
                assert response.status_code == 401, (route.name, method)
            else:
                assert response["Location"].startswith(reverse("account_login")), (route.name, method)
    assert everything_stored() == before


def test_a_user_without_a_carrier_gets_nothing(records, client):
    client.force_login(User.objects.create_user("nobody@example.com"))
    assert {client.get(route.url(records)).status_code for route in ROUTES} == {401, 403}


def test_a_carrier_cannot_enter_the_admin_or_switch_to_another_carrier(records, outsider):
    for page in ("/admin/", "/admin/invoices/invoice/", "/admin/invoices/invoice/1/pdf/"):
        assert outsider.get(page, follow=True).status_code == 403
    assert outsider.post(reverse("switch-carrier"), {"carrier": records[Carrier].pk}).status_code == 404


def test_no_carrier_means_no_rows(records):
    for model in apps.get_models():
        if issubclass(model, TenantModel):
            assert not model.objects.of(None).exists()
            assert not model.objects.of(Carrier(name="Unsaved")).exists()


def test_pages_and_the_api_query_only_through_the_tenant():
    sources = [path for folder in ("pages", "api") for path in (ROOT / "portal" / folder).rglob("*.py")]
    assert [path.name for path in sources if re.search(r"\.objects\b(?!\.of\()|_manager\b", path.read_text())] == []
