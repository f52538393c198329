import re
import time

from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value
from django.test import Client
from django.urls import reverse

from tests.support.telco import PASSWORD


def code_for(secret):
    return format_hotp_value(hotp_value(secret, int(time.time()) // 30))


def after_password(email):
    client = Client()
    client.post(reverse("account_login"), {"login": email, "password": PASSWORD})
    return client


def enrol(client):
    """Returns the app's secret and the recovery codes."""
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    secret = re.search(r'id="secret"[^>]* value="(\w+)"', client.get(reverse("mfa_activate_totp")).text)[1]
    page = client.post(reverse("mfa_activate_totp"), {"code": code_for(secret)}, follow=True)
    return secret, re.findall(r"<li>(\d{8})</li>", page.text)
