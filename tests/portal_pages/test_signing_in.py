import re

from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from portal.people.models import Membership
from tests.support.telco import BLUEBIRD, PASSWORD, staff_client

LOGIN = "/accounts/login/"


def test_the_email_is_the_login_in_any_case(telco, client):
    telco.membership(telco.account().carrier)
    page = client.post(LOGIN, {"login": "Billing@Northwind.example", "password": PASSWORD}, follow=True)
    assertContains(page, "PA-5101")


def test_guessing_passwords_is_limited_and_the_admin_has_no_login_of_its_own(telco, client):
    user = telco.membership(telco.account().carrier).user
    for port in range(1, 7):
        client.post(LOGIN, {"login": user.email, "password": "wrong"}, headers={"Host": f"localhost:{port}"})
    assertContains(client.post(LOGIN, {"login": user.email, "password": PASSWORD}), "Too many failed login attempts")
    assert client.post("/admin/login/", {"username": user.email, "password": PASSWORD})["Location"].startswith(LOGIN)


def test_nobody_can_sign_up(db, client):
    assert client.get("/accounts/signup/").status_code == 404


def test_a_forgotten_password_is_reset_by_mail(telco, client, mailoutbox, django_capture_on_commit_callbacks):
    user = telco.membership(telco.account().carrier).user
    with django_capture_on_commit_callbacks(execute=True):
        client.post(reverse("account_reset_password"), {"email": user.email}, follow=True)
    form = client.get(re.search(r"http://\S+/key/\S+", mailoutbox[0].body)[0])["Location"]
    client.post(form, {"password1": "another long password", "password2": "another long password"}, follow=True)
    user.refresh_from_db()
    assert user.check_password("another long password")


def test_a_user_of_two_carriers_sees_one_at_a_time(telco):
    first, second = telco.account().carrier, telco.account("PA-0522", BLUEBIRD).carrier
    client = telco.client(first)
    extra = Membership.objects.create(user=telco.membership(first).user, carrier=second)
    assertNotContains(client.get("/"), "PA-0522")
    assertNotContains(client.post(reverse("switch-carrier"), {"carrier": second.pk}, follow=True), "PA-5101")
    extra.delete()
    assert client.get("/")["Location"].startswith(LOGIN)
    client.force_login(telco.membership(first).user)
    assertNotContains(client.get("/"), "PA-0522")


def test_staff_land_in_the_admin(db):
    assert staff_client().get("/")["Location"] == "/admin/"


def test_the_health_check_needs_no_login(db, client):
    assert client.get("/healthz").json() == {"status": "ok"}
