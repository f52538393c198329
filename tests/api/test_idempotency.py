import json
from datetime import UTC, datetime

import pytest
from django.core.files.base import ContentFile
from django.db.models.query import QuerySet
from django.test import Client
from django.test.client import encode_multipart
from django.urls import include, path
from drf_spectacular.generators import SchemaGenerator
from rest_framework.decorators import api_view
from rest_framework.response import Response

from billing.factors.models import FactorReport
from disputes.models import ClaimUpload, Dispute
from portal.api.idempotency import with_idempotency_keys
from portal.models import KeyedRequest
from portal.people.models import ApiToken, Membership
from portal.people.tokens import issue_token
from tests.support.telco import BLUEBIRD
from tests.support.threads import at_once

KEY = {"Idempotency-Key": "5f0c6a52"}


@api_view(["POST"])
def new_token(request):
    return Response({"token": issue_token(membership=request.auth)}, status=request.data.get("status", 201))


urlpatterns = with_idempotency_keys([path("api/v1/", include([path("plain/", new_token)]))])
with_a_plain_view = pytest.mark.urls(__name__)


@pytest.fixture
def account(telco, on):
    on("2026-09-10")
    return telco.account()


@pytest.fixture
def api(telco, account):
    return telco.client(account.carrier)


def post(api, resource, body, headers=KEY):
    return api.post(f"/api/v1/{resource}/", body, content_type="application/json", headers=headers)


def report(api, account, headers=KEY, **values):
    return post(api, "factor-reports", {"account": account.pk, "pvu_a": 5} | values, headers)


def test_a_repeat_gets_the_first_answer_and_files_nothing(telco, api, account):
    first = report(api, account)
    respelt = json.dumps({"pvu_a": 5, "account": account.pk}, indent=2)
    for again in (post(api, "factor-reports", respelt), report(telco.client(account.carrier), account)):
        assert (again.status_code, again.content, again["Content-Type"]) == (201, first.content, "application/json")
        assert again["Idempotent-Replayed"] == "true"
    assert "Idempotent-Replayed" not in first
    assert FactorReport.objects.count() == 1


def test_without_a_key_or_with_another_it_is_carried_out_again(api, account):
    for headers in ({}, {}, KEY, {"Idempotency-Key": "another"}):
        assert report(api, account, headers).status_code == 201
    assert FactorReport.objects.count() == 4


def test_a_changed_body_or_route_is_refused(api, account):
    report(api, account)
    assert report(api, account, pvu_a=6).status_code == 422
    assert post(api, "methodology-reports", {"account": account.pk, "pvu_a": 5}).status_code == 422
    assert FactorReport.objects.count() == 1


def test_a_refusal_is_an_answer_too(api, account):
    first, again = report(api, account, pvu_a=101), report(api, account, pvu_a=101)
    assert (again.status_code, again.content, again["Idempotent-Replayed"]) == (400, first.content, "true")


@pytest.mark.parametrize("key", ["", "k" * 256, "clé"])
def test_an_unfit_key_is_refused(api, account, key):
    assert list(report(api, account, {"Idempotency-Key": key}).json()) == ["Idempotency-Key"]
    assert not FactorReport.objects.exists()


@pytest.mark.parametrize("body", ["{", "[" * 10_000, b"\xff", "1" * 3_000_000], ids=range(4))
def test_a_malformed_body_is_a_400_with_a_key_too(api, body):
    response = post(api, "factor-reports", body)
    assert (response.status_code, list(response.json())) == (400, ["detail"])


def test_a_key_belongs_to_one_member_of_one_carrier(telco, api, account):
    other = telco.account("PA-0522", BLUEBIRD)
    report(api, account)
    assert "does not exist" in report(telco.client(other.carrier), account).text
    assert "Idempotent-Replayed" not in report(telco.client(account.carrier, "billing"), account)


def test_a_replay_needs_the_role_and_the_token_that_a_first_request_does(api, account):
    report(api, account)
    Membership.objects.update(role="read_only")
    assert report(api, account).status_code == 403
    ApiToken.objects.all().delete()
    assert report(api, account).status_code == 401


def test_a_key_is_kept_for_a_day(api, account, on):
    report(api, account)
    on(datetime(2026, 9, 11, 15, 59, tzinfo=UTC))
    assert report(api, account, pvu_a=6).status_code == 422
    on(datetime(2026, 9, 11, 16, 5, tzinfo=UTC))
    assert report(api, account, pvu_a=6).status_code == 201
    assert KeyedRequest.objects.count() == 1


def test_an_upload_is_known_by_its_content_and_not_its_boundary(api):
    def upload(boundary, claim):
        file = ContentFile(f"claim,invoice,amount,reason\n{claim},ETC-1,1,other".encode(), "claims.csv")
        body, kind = encode_multipart(boundary, {"file": file}), f"multipart/form-data; boundary={boundary}"
        return api.generic("POST", "/api/v1/claim-uploads/", body, kind, headers=KEY)

    first = upload("one", "A")
    assert first.json()["rows"][0]["claim_number"] == "A"
    assert upload("two", "A").content == first.content
    assert upload("one", "B").status_code == 422
    assert ClaimUpload.objects.count() == 1


def test_two_at_once_act_once(committed_telco, on):
    on("2026-09-10")
    invoice = committed_telco.monthly_bill()
    claim = {"invoice": invoice.pk, "reason": "other", "explanation": "No.", "lines": [{"line": 1, "amount": "1.00"}]}
    clients = [committed_telco.client(invoice.account.carrier) for _ in range(4)]
    answers = at_once(*(lambda api=api: post(api, "disputes", claim) for api in clients))
    assert {(each.status_code, each.json()["id"]) for each in answers} == {(201, Dispute.objects.get().pk)}
    assert sum("Idempotent-Replayed" in each for each in answers) == 3


def test_a_crash_before_the_answer_is_stored_takes_the_change_with_it(committed_telco, on, monkeypatch):
    on("2026-09-10")
    account, update = committed_telco.account(), QuerySet.update
    api = committed_telco.client(account.carrier)

    def dying(rows, **values):
        if rows.model is KeyedRequest:
            assert FactorReport.objects.exists()
            raise SystemExit
        return update(rows, **values)

    with monkeypatch.context() as patch, pytest.raises(SystemExit):  # noqa: PT012
        patch.setattr(QuerySet, "update", dying)
        report(api, account)
    assert not FactorReport.objects.exists()
    assert (report(api, account).status_code, FactorReport.objects.count()) == (201, 1)


@with_a_plain_view
@pytest.mark.parametrize("status", [429, 503])
def test_a_passing_failure_changes_nothing_and_is_not_remembered(api, status):
    assert post(api, "plain", {"status": status}).status_code == status
    assert ApiToken.objects.count() == 1
    assert post(api, "plain", {}).status_code == 201


@with_a_plain_view
def test_a_secret_in_an_answer_is_stored_encrypted_and_repeated_only_to_the_same_token(api):
    token = post(api, "plain", {}).json()["token"]
    assert post(api, "plain", {}).json() == {"token": token}
    stored = KeyedRequest.objects.values().get()
    assert token not in str(stored | {"answer": bytes(stored["answer"])})
    other = post(Client(headers={"Authorization": f"Bearer {token}"}), "plain", {})
    assert (other.status_code, token in other.text, ApiToken.objects.count()) == (409, False, 2)


def test_every_post_takes_a_key_and_the_schema_says_so(api):
    paths = SchemaGenerator().get_schema(public=True)["paths"]
    posts = {route: methods["post"] for route, methods in paths.items() if "post" in methods}
    assert len(posts) > 25
    for route, operation in posts.items():
        assert "Idempotency-Key" in [parameter["name"] for parameter in operation["parameters"]], route
        url = route.format_map(dict.fromkeys((each["name"] for each in operation["parameters"]), 987654))
        headers = {"Idempotency-Key": route}
        answers = [api.post(url, {}, content_type="application/json", headers=headers) for _ in range(2)]
        assert ["Idempotent-Replayed" in each for each in answers] == [False, True], route
