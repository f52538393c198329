"""Every page that the URL configuration has, in Chromium, under the real content security policy."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.contrib import admin
from django.urls import reverse

from billing.accounts.models import Carrier
from billing.common.staff import admin_url, changelist_url
from portal.people.models import User
from tests.support.routes import ROUTES
from tests.support.telco import PASSWORD
from tests.support.tenants import furnished_tenant
from tests.support.two_factor import code_for

pytestmark = pytest.mark.browser

SIGNING_IN = ("mfa_index", "account_reauthenticate", "account_change_password", "api:docs")
WITH_AN_APP = ("mfa_deactivate_totp", "mfa_generate_recovery_codes")
SIGNED_OUT = ("account_login", "account_reset_password", "account_reset_password_done")
DESK, PHONE = {"width": 1280, "height": 900}, {"width": 390, "height": 844}
# `Axe.run` also brings back all that passed, which takes longer than the checks do.
FIND_VIOLATIONS = f"{Axe().axe_script}; axe.run({{resultTypes: ['violations']}}).then(found => found.violations)"


def whole_pages(client, records):
    """Not downloads, redirects or the fragments that a page fetches."""
    urls = (route.url(records) for route in ROUTES if not route.name.startswith("api:"))
    answers = ((url, client.get(url)) for url in urls)
    return [url for url, page in answers if page.status_code == 200 and not page.streaming and "<main" in page.text]


def findings(page, url):
    page.set_viewport_size(DESK)
    page.goto(url)
    violations = page.evaluate(FIND_VIOLATIONS)
    found = [
        f"{url}: {each['id']} at {each['nodes'][0]['target']}"
        for each in violations
        if each["impact"] in ("serious", "critical")
    ]
    page.set_viewport_size(PHONE)
    if page.evaluate("document.documentElement.scrollWidth") > PHONE["width"]:
        found.append(f"{url}: wider than a phone")
    return found


def test_axe_finds_nothing_serious_and_no_page_is_wider_than_a_phone(committed_telco, on, sign_in):
    on("2026-10-10")
    records = furnished_tenant(committed_telco)
    urls = whole_pages(committed_telco.client(records[Carrier]), records)
    assert len(urls) > 50
    page = sign_in("billing@northwind.example")
    found = [each for url in (*urls, *map(reverse, SIGNING_IN)) for each in findings(page, url)]
    page.goto(reverse("mfa_activate_totp"))
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Go on").click()
    found += findings(page, reverse("mfa_activate_totp"))
    page.locator("[name=code]").fill(code_for(page.locator("#secret").input_value()))
    page.locator("[name=code]").press("Enter")
    page.get_by_role("heading", name="Recovery codes").wait_for()
    found += [each for name in WITH_AN_APP for each in findings(page, reverse(name))]
    page.context.clear_cookies()
    found += [each for name in SIGNED_OUT for each in findings(page, reverse(name))]
    assert found == []

    # The fixture fails the test if the policy blocks anything on these.
    staff = sign_in(User.objects.create_superuser("staff@example.com", PASSWORD).email)
    for model in records.keys() & admin.site._registry.keys():
        staff.goto(admin_url(records[model]))
    staff.goto(changelist_url(User))
