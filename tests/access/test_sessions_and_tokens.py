import re
from datetime import UTC, datetime, timedelta

import pytest
from django.test import Client
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from portal.people.models import ApiToken, Membership
from portal.settings import security as security_settings
from tests.support.deadlines import personal_records
from tests.support.telco import BLUEBIRD, staff_client

START = datetime(2026, 9, 10, 12, tzinfo=UTC)


@pytest.fixture
def carrier(telco, on, settings):
    settings.SESSION_COOKIE_AGE = security_settings.SESSION_COOKIE_AGE
    settings.SESSION_IDLE_SECONDS = security_settings.SESSION_IDLE_SECONDS
    on(START)
    return telco.account().carrier


def signed_in(client):
    return client.get(reverse("invoices")).status_code == 200


def with_token(secret):
    return Client(headers={"Authorization": f"Bearer {secret}"})


def test_a_quiet_hour_ends_a_session(telco, carrier, on):
    client = telco.client(carrier)
    on(START + timedelta(minutes=59))
    assert signed_in(client)
    on(START + timedelta(minutes=120))
    assertContains(client.get(reverse("invoices"), follow=True), "Your session has expired")


def test_twelve_hours_end_a_busy_session(telco, carrier, on):
    client, seen = telco.client(carrier), []
    for step in range(1, 16):
        on(START + step * timedelta(minutes=50))
        seen.append(signed_in(client))
    assert seen == [True] * 14 + [False]


def test_removing_a_consultant_ends_the_session_and_this_carriers_tokens(telco, carrier):
    leaver, member = telco.client(carrier, "billing"), telco.membership(carrier, "billing")
    elsewhere = Membership.objects.create(user=member.user, carrier=telco.account("PA-0522", BLUEBIRD).carrier)
    telco.client(carrier).post(reverse("member", args=[member.pk]), {"remove": 1, "role": "billing"})
    assert not signed_in(leaver)
    assert leaver.get(reverse("api:invoice-list")).status_code == 401
    assert list(member.user.memberships.all()) == [elsewhere]


def test_a_new_role_binds_the_session_and_the_token_at_once(telco, carrier):
    client, member = telco.client(carrier, "ordering"), telco.membership(carrier, "ordering")
    url = reverse("api:member-detail", args=[member.pk])
    assert telco.client(carrier).put(url, {"role": "read_only"}, content_type="application/json").status_code == 200
    assert client.get(reverse("order-choose")).status_code == 403
    assert client.post(reverse("api:order-list")).status_code == 403


def test_the_last_administrator_stays(telco, carrier):
    client, url = telco.client(carrier), reverse("member", args=[telco.membership(carrier).pk])
    for asked in ({"role": "billing"}, {"role": "administrator", "remove": 1}):
        assertContains(client.post(url, asked), "is the only administrator")
    assert telco.membership(carrier).role == "administrator"


def test_a_token_is_shown_once_and_works_until_it_expires_or_is_revoked(telco, carrier, on):
    client = telco.client(carrier, "read_only")
    page = client.post(reverse("tokens"), {"name": "Ledger feed", "days": 30, "carrier": carrier.pk}, follow=True)
    secret = re.search(r'value="(mp_[^"]+)"', page.text)[1]
    assertNotContains(client.get(reverse("tokens")), secret)
    assert with_token(secret).get(reverse("api:me")).json()["role"] == "read_only"
    token = ApiToken.objects.get(name="Ledger feed")
    assert token.used_at is not None
    on(START + timedelta(days=31))
    assert with_token(secret).get(reverse("api:me")).status_code == 401
    on(START)
    client.post(reverse("token-revoke", args=[token.pk]))
    assert with_token(secret).get(reverse("api:me")).status_code == 401


def test_a_token_cannot_make_one_that_outlives_it(telco, carrier):
    def make(client, days):
        return client.post(
            reverse("api:token-list"), {"name": "x", "days": days}, content_type="application/json"
        ).json()

    first = make(telco.client(carrier), 10)
    second = make(with_token(first["token"]), 300)
    assert second["expires_at"] == first["expires_at"]
    with_token(first["token"]).delete(reverse("api:token-detail", args=[first["id"]]))
    assert with_token(second["token"]).get(reverse("api:me")).status_code == 401


def test_a_token_makes_no_administrator(telco, carrier):
    client, member = telco.client(carrier), telco.membership(carrier, "billing")
    role, as_json = {"role": "administrator"}, {"content_type": "application/json"}
    invited = client.post(reverse("api:invitation-list"), role | {"email": "new@example.com"}, **as_json)
    promoted = client.put(reverse("api:member-detail", args=[member.pk]), role, **as_json)
    assert invited.status_code == promoted.status_code == 400


def test_removing_a_member_ends_the_calendar_feed(telco, carrier, client):
    member = telco.membership(carrier, "billing")
    feed = reverse("calendar-feed", args=[personal_records(member)[1]])
    assert client.get(feed).status_code == 200
    telco.client(carrier).delete(reverse("api:member-detail", args=[member.pk]))
    assert client.get(feed).status_code == 404


def test_a_superuser_can_delete_a_user_with_all_that_is_theirs(telco, carrier):
    member = telco.membership(carrier)
    personal_records(member)
    staff_client().post(f"/admin/people/user/{member.user_id}/delete/", {"post": "yes"})
    assert not Membership.objects.exists()


def test_only_an_administrator_sees_or_revokes_a_colleagues_token(telco, carrier):
    telco.client(carrier, "billing")
    token, colleague = ApiToken.objects.get(), telco.client(carrier, "ordering")
    assert token.starts_with not in colleague.get(reverse("api:token-list")).text
    assert colleague.post(reverse("token-revoke", args=[token.pk])).status_code == 404
    assert colleague.delete(reverse("api:token-detail", args=[token.pk])).status_code == 404
    assert telco.client(carrier).delete(reverse("api:token-detail", args=[token.pk])).status_code == 204
