"""Against a small identity provider on a loopback port."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest
from django.test import Client
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from portal.people.models import User
from tests.support.telco import PASSWORD
from tests.support.two_factor import after_password, enrol

EMAIL = "billing@northwind.example"
LOGIN = "/accounts/oidc/sso/login/"


class Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        base = f"http://127.0.0.1:{self.server.server_port}"
        endpoints = {f"{name}_endpoint": f"{base}/{name}" for name in ("authorization", "token", "userinfo")}
        answers = {"/token": {"access_token": "granted", "token_type": "Bearer"}, "/userinfo": self.server.person}
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(answers.get(self.path, {"issuer": base, **endpoints})).encode())

    do_POST = do_GET  # noqa: N815

    def log_message(self, *_):
        pass


@pytest.fixture
def sign_on(telco, settings, monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    telco.membership(telco.account().carrier)
    with HTTPServer(("127.0.0.1", 0), Provider) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        app = {"provider_id": "sso", "name": "Example ID", "client_id": "meetpoint", "secret": "shared"}
        app["settings"] = {"server_url": f"http://127.0.0.1:{server.server_port}"}
        settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [app]}}

        def sign_on(**claims):
            server.person, client = {"sub": "1", "email": EMAIL, "email_verified": True} | claims, Client()
            [state] = parse_qs(urlsplit(client.get(LOGIN)["Location"]).query)["state"]
            return client.get(f"{LOGIN}callback/", {"code": "once", "state": state}, follow=True)

        yield sign_on
        server.shutdown()


def test_a_member_signs_in_and_keeps_the_password(sign_on, client):
    assertContains(client.get(reverse("account_login")), "Sign in with Example ID")
    for _ in range(2):
        assertContains(sign_on(), "PA-5101")
    assert User.objects.get().check_password(PASSWORD)


@pytest.mark.parametrize("claims", [{"email": "stranger@example.com"}, {"email_verified": False}])
def test_it_lets_in_nobody_else_and_makes_no_login(sign_on, claims):
    assertContains(sign_on(**claims), "Ask your administrator for an invitation")
    assert User.objects.count() == 1


def test_an_address_that_passes_to_another_person_does_not_take_the_login_along(sign_on):
    sign_on()
    assertNotContains(sign_on(sub="2"), "PA-5101")


def test_the_provider_can_be_trusted_for_some_domains_only(sign_on, settings):
    settings.OIDC_DOMAINS = ["example.com"]
    assertNotContains(sign_on(), "PA-5101")


def test_it_does_not_replace_the_second_step(sign_on):
    enrol(after_password(EMAIL))
    assertContains(sign_on(), "Enter your code")


def test_somebody_without_a_password_can_still_set_up_the_second_step(sign_on):
    User.objects.update(password="!")
    assertContains(sign_on().client.get(reverse("mfa_activate_totp")), "Scan the code")


def test_it_is_off_until_it_is_configured(db, client):
    assert client.get(LOGIN).status_code == 404
    assertNotContains(client.get(reverse("account_login")), "Sign in with")
