from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.test import Client

from portal.people.models import ApiToken, User
from tests.support.telco import csv_rows

RESOURCES = ("accounts", "invoices", "factor-reports", "disputes", "orders")


@pytest.fixture
def invoice(telco, on):
    on("2026-09-10")
    return telco.billed_account()


@pytest.fixture
def api(telco, invoice):
    return telco.client(invoice.account.carrier)


def post(api, resource, body):
    return api.post(f"/api/v1/{resource}/", body, content_type="application/json")


def test_each_resource_is_paginated_and_has_a_detail(telco, invoice, api):
    telco.report(invoice.account, "2026-09-06", pvu_a=3)
    telco.dispute(invoice, "1.00")
    telco.order(invoice.account)
    for resource in RESOURCES:
        page = api.get(f"/api/v1/{resource}/").json()
        [listed] = page["results"]
        assert (page["count"], page["next"]) == (1, None)
        assert listed.items() <= api.get(f"/api/v1/{resource}/{listed['id']}/").json().items()


def test_an_invoice_gives_money_as_strings_and_its_files(invoice, api):
    url = f"/api/v1/invoices/{invoice.pk}/"
    body = api.get(url).json()
    assert (body["current_charges"], body["unpaid"], body["lines"][0]["rate"]) == ("17.25", "17.25", "0.0172463")
    assert api.get(f"{url}lines/1/").json()["derivation"][-1]["result"] == "$17.25"
    assert b"".join(api.get(f"{url}pdf/", headers={"Accept": "application/pdf"}).streaming_content).startswith(b"%PDF")
    assert len(csv_rows(api.get(f"{url}usage/{body['lines'][0]['usage']}/calls/"))) == 1


def test_a_report_answers_with_when_each_value_counts(invoice, api):
    response = post(api, "factor-reports", {"account": invoice.account_id, "piu_toll_free": 0})
    assert response.status_code == 201
    assert response.json()["values"] == [
        {"factor": "piu_toll_free", "percent": 0, "late": False, "in_force_from": "2026-09-11"}
    ]
    outlook = api.get(f"/api/v1/accounts/{invoice.account_id}/factor-outlook/").json()
    assert [(each["percent_on_next_bill"], each["first_bill"]) for each in outlook[1:3]] == [
        (None, "2026-10-05"),
        (0, "2026-11-05"),
    ]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"piu_originating": 101}, "piu_originating"),
        ({"pvu_a": 1.5}, "pvu_a"),
        ({"piu": 5, "pvu_a": 5}, "piu"),
        ({}, "non_field_errors"),
    ],
)
def test_a_bad_report_names_the_field(invoice, api, body, field):
    response = post(api, "factor-reports", {"account": invoice.account_id, **body})
    assert (response.status_code, list(response.json())) == (400, [field])


@pytest.mark.parametrize("resource", RESOURCES[2:])
@pytest.mark.parametrize(
    "body",
    ["{", "[]", "null", '{"account": true, "invoice": [1]}', '{"account": 1e99, "invoice": "\\u0000"}', "[" * 10_000],
    ids=range(6),
)
def test_a_malformed_body_is_a_400(api, resource, body):
    assert post(api, resource, body).status_code == 400


def test_a_dispute_is_refused_with_the_services_reason(invoice, api):
    claim = {
        "invoice": invoice.pk,
        "reason": "other",
        "explanation": "Too much.",
        "lines": [{"line": 1, "amount": "10.00"}],
    }
    assert post(api, "disputes", claim).json()["amount"] == "10.00"
    assert post(api, "disputes", claim).json() == {"line_1": ["At most $7.25 can be disputed on line 1."]}
    assert post(api, "disputes", claim | {"lines": claim["lines"] * 2}).json() == {"lines": ["Give each line once."]}


def test_wrong_addresses_and_methods_get_json(invoice, api):
    for url in ("/api/v1/nothing/", f"/api/v1/invoices/{'9' * 30}/", "/api/v1/invoices/?page=99"):
        assert "detail" in api.get(url).json()
    assert api.get(f"/api/v1/invoices/?account={'9' * 30}").status_code == 400
    assert api.delete(f"/api/v1/invoices/{invoice.pk}/").status_code == 405


def test_the_schema_is_public_valid_and_complete(db, client):
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=StringIO())
    paths = client.get("/api/v1/schema/?format=json").json()["paths"]
    assert {f"/api/v1/{resource}/{detail}" for resource in RESOURCES for detail in ("", "{id}/")} <= set(paths)


def test_a_token_is_printed_once_stored_hashed_and_ends_with_its_user(telco, invoice):
    user = telco.membership(invoice.account.carrier).user
    printed = StringIO()
    call_command("api_token", user.email.upper(), stdout=printed)
    token = printed.getvalue().strip()
    client = Client(headers={"Authorization": f"Bearer {token}"})
    assert client.get("/api/v1/accounts/").json()["results"][0]["balance"] == "17.25"
    assert token not in str(list(ApiToken.objects.values()))
    User.objects.update(is_active=False)
    assert client.get("/api/v1/accounts/").status_code == 401


def test_a_token_needs_a_carriers_user(db):
    User.objects.create_superuser("staff@example.com")
    with pytest.raises(CommandError, match="belongs to no carrier"):
        call_command("api_token", "staff@example.com")
    with pytest.raises(CommandError, match="no active user"):
        call_command("api_token", "nobody@example.com")
