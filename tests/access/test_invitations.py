import re

import pytest
from django.test import Client
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from portal.people.models import Invitation, Membership, User
from tests.support.books import mail_to
from tests.support.telco import BLUEBIRD, PASSWORD, staff_client

NEW = "new@northwind.example"
CHOSEN = {"password": "a password of my own", "again": "a password of my own"}


@pytest.fixture
def carrier(telco, on):
    on("2026-09-10")
    return telco.account().carrier


def link_for(email):
    return re.search(r"/accounts/invitation/\S+", mail_to(email)[-1].body)[0]


def invite(client, carrier, email=NEW, role="billing"):
    return client.post(reverse("people"), {"email": email, "role": role, "carrier": carrier.pk}, follow=True)


def test_a_newcomer_chooses_a_password_and_arrives_with_the_role(telco, carrier, client):
    invite(telco.client(carrier), carrier, "New@Northwind.example")
    link = link_for(NEW)
    assertContains(client.post(link, {"password": "short", "again": "short"}), "too short")
    assertContains(client.post(link, CHOSEN, follow=True), "PA-5101")
    assert Membership.objects.get(user__email=NEW).role == "billing"
    assert User.objects.get(email=NEW).check_password(CHOSEN["password"])
    assertContains(Client().get(link), "no longer works", status_code=404)


def test_a_consultant_must_sign_in_to_accept_and_keeps_the_password(telco, carrier, client):
    other = telco.account("PA-0522", BLUEBIRD).carrier
    consultant = telco.membership(other).user
    invite(telco.client(carrier), carrier, consultant.email, "read_only")
    link = link_for(consultant.email)
    assertContains(client.post(link, CHOSEN), f"Sign in as {consultant.email}")
    assertContains(telco.client(carrier, "billing").post(link), f"Sign in as {consultant.email}")
    browser = telco.client(other)
    assertContains(browser.post(link, follow=True), "PA-5101")
    assert browser.get(reverse("people")).status_code == 403
    browser.post(reverse("switch-carrier"), {"carrier": other.pk})
    assertNotContains(browser.get(reverse("people")), "billing@northwind.example")
    assert User.objects.get(pk=consultant.pk).check_password(PASSWORD)


@pytest.mark.parametrize(
    "ending", ["expired", "withdrawn", "replaced", "inviter removed", "inviter demoted", "inviter barred"]
)
def test_a_link_stops_working(telco, carrier, client, on, ending):
    inviter, staying = telco.membership(carrier), telco.client(carrier, "administrator")
    invite(telco.client(carrier), carrier)
    link = link_for(NEW)
    {
        "expired": lambda: on("2026-09-18"),
        "withdrawn": lambda: staying.post(reverse("invitation-withdraw", args=[Invitation.objects.get().pk])),
        "replaced": lambda: invite(staying, carrier),
        "inviter removed": lambda: staying.delete(reverse("api:member-detail", args=[inviter.pk])),
        "inviter demoted": lambda: staying.post(reverse("member", args=[inviter.pk]), {"role": "billing"}),
        "inviter barred": lambda: User.objects.filter(pk=inviter.user_id).update(is_active=False),
    }[ending]()
    assert client.post(link, CHOSEN).status_code == 404
    assert not User.objects.filter(email=NEW).exists()


def test_a_member_is_not_invited_twice(telco, carrier):
    assertContains(invite(telco.client(carrier), carrier, "billing@northwind.example"), "already a member")


def test_a_form_from_before_a_switch_of_carriers_invites_nobody(telco, carrier):
    client, other = telco.client(carrier), telco.account("PA-0522", BLUEBIRD).carrier
    Membership.objects.create(user=telco.membership(carrier).user, carrier=other)
    client.post(reverse("switch-carrier"), {"carrier": other.pk})
    assertContains(invite(client, carrier), f"You now act for {BLUEBIRD}")
    assert not Invitation.objects.exists()


def test_staff_invite_the_first_administrator(carrier, client):
    staff_client().post("/admin/people/invitation/add/", {"carrier": carrier.pk, "email": NEW, "role": "administrator"})
    client.post(link_for(NEW), CHOSEN)
    assertContains(client.get(reverse("people")), NEW)


def test_the_api_invites_without_showing_the_link(telco, carrier):
    body = {"email": NEW, "role": "ordering"}
    answer = telco.client(carrier).post(reverse("api:invitation-list"), body, content_type="application/json")
    assert answer.json()["role"] == "ordering"
    assert link_for(NEW).split("/")[-2] not in answer.text
