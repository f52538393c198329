from datetime import UTC, datetime

import pytest
import time_machine
from django.test import Client

from tests.support.telco import BLUEBIRD

URL = "/api/v1/accounts/"


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(datetime(2026, 9, 10, 16, 0, 45, tzinfo=UTC), tick=False) as travel:
        yield travel


@pytest.fixture
def limit(settings):
    def set_rates(requests, wrong_tokens):
        rates = {"requests": f"{requests}/minute", "wrong_tokens": f"{wrong_tokens}/minute"}
        settings.REST_FRAMEWORK = settings.REST_FRAMEWORK | {"DEFAULT_THROTTLE_RATES": rates}

    return set_rates


def with_token(token, **more):
    return Client(headers={"Authorization": f"Bearer {token}"}).get(URL, **more).status_code


def test_a_members_tokens_share_a_limit_that_ends_when_retry_after_says(telco, limit, clock):
    limit(3, 9)
    carrier = telco.account().carrier
    answers = [telco.client(carrier).get(URL) for _ in range(4)]
    assert [each.status_code for each in answers] == [200, 200, 200, 429]
    assert answers[-1]["Retry-After"] == "15"
    assert telco.client(carrier, "billing").get(URL).status_code == 200
    assert telco.client(telco.account("PA-0522", BLUEBIRD).carrier).get(URL).status_code == 200
    clock.shift(15)
    assert telco.client(carrier).get(URL).status_code == 200


def test_a_request_over_the_limit_does_not_use_up_its_key(telco, limit, clock):
    limit(1, 9)
    account = telco.account()
    api, body = telco.client(account.carrier), {"account": account.pk, "pvu_a": 5}
    sent = {"content_type": "application/json", "headers": {"Idempotency-Key": "k"}}
    api.get(URL)
    assert api.post("/api/v1/factor-reports/", body, **sent).status_code == 429
    clock.shift(60)
    assert api.post("/api/v1/factor-reports/", body, **sent).status_code == 201


def test_wrong_tokens_are_limited_by_address_and_hold_up_no_valid_one(telco, limit):
    limit(99, 2)
    assert [with_token(f"mp_{each}") for each in "aabca"] == [401, 401, 401, 429, 401]
    assert with_token("mp_d", HTTP_X_FORWARDED_FOR="192.0.2.7") == 429
    assert with_token("mp_d", REMOTE_ADDR="192.0.2.7") == 401
    assert telco.client(telco.account().carrier).get(URL).status_code == 200


def test_requests_without_a_valid_token_have_the_ordinary_limit_by_address(db, client, limit):
    limit(2, 9)
    assert [client.get(URL).status_code, with_token("mp_a"), client.get(URL).status_code] == [401, 401, 429]


def test_zero_lifts_a_limit(telco, limit):
    limit(0, 0)
    api = telco.client(telco.account().carrier)
    assert [(api.get(URL).status_code, with_token(each)) for each in "ab"] == [(200, 401)] * 2
