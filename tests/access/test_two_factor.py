import pytest
from allauth.mfa.models import Authenticator
from django.core.management import call_command
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from portal.people.models import Membership, User
from portal.settings import security as security_settings
from tests.support.telco import BLUEBIRD, PASSWORD
from tests.support.two_factor import after_password, code_for, enrol

EMAIL = "billing@northwind.example"
SET_UP = "/accounts/two-step/totp/activate/"


@pytest.fixture
def carrier(telco):
    return telco.membership(telco.account().carrier).carrier


@pytest.fixture
def committed_carrier(committed_telco):
    """allauth tells of a new authenticator only once that is committed."""
    return committed_telco.membership(committed_telco.account().carrier).carrier


def enter(code):
    return after_password(EMAIL).post(reverse("mfa_authenticate"), {"code": code}, follow=True)


def test_once_it_is_on_a_password_is_not_enough_and_older_sessions_end(committed_carrier):
    older, client = after_password(EMAIL), after_password(EMAIL)
    secret, _ = enrol(client)
    assert client.get("/").status_code == 200
    assert older.get("/").status_code == after_password(EMAIL).get("/").status_code == 302
    assertContains(enter("000000"), "Incorrect code")
    assertContains(enter(code_for(secret)), "PA-5101")
    assert secret not in str(list(Authenticator.objects.values()))


def test_recovery_codes_are_shown_once_and_work_once(carrier):
    client = after_password(EMAIL)
    _, codes = enrol(client)
    assert len(codes) == 10
    assertNotContains(client.get(reverse("mfa_view_recovery_codes")), codes[0])
    assertContains(enter(codes[0]), "PA-5101")
    assertContains(enter(codes[0]), "Incorrect code")


def test_guessing_codes_is_limited(carrier):
    secret, _ = enrol(after_password(EMAIL))
    guesser = after_password(EMAIL)
    for guess in range(6):
        guesser.post(reverse("mfa_authenticate"), {"code": f"{guess:06}"})
    assertContains(guesser.post(reverse("mfa_authenticate"), {"code": code_for(secret)}), "Too many")


def test_a_carrier_that_requires_it_is_shut_to_sessions_without_it(committed_telco, committed_carrier):
    telco, carrier = committed_telco, committed_carrier
    colleague, other = telco.client(carrier, "billing"), telco.account("PA-0522", BLUEBIRD).carrier
    Membership.objects.create(user=telco.membership(carrier, "billing").user, carrier=other)
    client = after_password(EMAIL)
    client.post(reverse("security"), {"required": "on", "carrier": carrier.pk})
    assert colleague.get(reverse("invoices"))["Location"] == client.get("/")["Location"] == SET_UP
    enrol(client)
    assertContains(client.get("/"), "PA-5101")
    client.post(reverse("mfa_deactivate_totp"))
    assert client.get("/")["Location"] == SET_UP
    assert colleague.get(reverse("api:me")).json()["two_factor_required"]
    assertContains(colleague.post(reverse("switch-carrier"), {"carrier": other.pk}, follow=True), "PA-0522")


def test_staff_need_it_on_every_admin_page(committing_db, settings):
    settings.STAFF_NEED_TWO_FACTOR = security_settings.STAFF_NEED_TWO_FACTOR
    client = after_password(User.objects.create_superuser("staff@example.com", PASSWORD).email)
    pages = ("/admin/", "/admin/invoices/invoice/", "/admin/accounts/office/load/", "/admin/invoices/invoice/1/pdf/")
    assert {client.get(page)["Location"] for page in pages} == {SET_UP}
    enrol(client)
    assert client.get("/admin/").status_code == 200


def test_an_operator_lets_in_a_user_who_has_lost_everything(carrier):
    lost_phone = after_password(EMAIL)
    enrol(lost_phone)
    call_command("reset_two_factor", EMAIL)
    assert lost_phone.get("/").status_code == 302
    assert after_password(EMAIL).get("/").status_code == 200
