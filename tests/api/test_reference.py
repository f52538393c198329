"""The interactive reference, in Chromium under the site's content security policy."""

import json
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import reverse
from playwright.sync_api import expect, sync_playwright

from billing.factors.models import FactorReport
from portal.people.tokens import issue_token


def serious_findings(page):
    found = [each for each in Axe().run(page).response["violations"] if each["impact"] in ("serious", "critical")]
    return {each["id"]: [node["html"] for node in each["nodes"]] for each in found}


def test_the_reference_is_public_and_loads_nothing_from_elsewhere(db, client):
    page = client.get(reverse("api:docs"))
    assert (page.status_code, "//" in page.text) == (200, False)


@pytest.mark.browser
def test_a_call_is_tried_with_a_token_and_nothing_breaks_the_policy(committed_telco, live_server):
    account, problems, hosts = committed_telco.account(), [], set()
    token = issue_token(membership=committed_telco.membership(account.carrier))
    with sync_playwright() as playwright:
        chromium = {"executable_path": shutil.which("chromium"), "args": ["--disable-background-networking"]}
        page = playwright.chromium.launch(**chromium).new_page()
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.on("request", lambda request: hosts.add(request.url.split("/")[2]))
        assert (
            "script-src 'self'" in page.goto(live_server.url + reverse("api:docs")).headers["content-security-policy"]
        )
        page.get_by_role("button", name="Authorize").click()
        page.locator(".modal-ux input").fill(token)
        assert serious_findings(page) == {}
        page.get_by_role("button", name="Apply credentials").click()
        page.locator(".modal-ux .btn-done").click()
        page.locator("#operations-tag-factor-reports").click()
        route = page.locator("#operations-factor-reports-factor_reports_create")
        route.locator(".opblock-summary-method").click()
        route.locator("textarea").fill(json.dumps({"account": account.pk, "pvu_a": 5}))
        route.get_by_role("button", name="Execute").click()
        expect(route.locator(".live-responses-table tbody .response-col_status")).to_have_text("201", timeout=30_000)
        for name in ("factor_reports_list", "factor_reports_with_studies_create"):
            page.locator(f"#operations-factor-reports-{name} .opblock-summary-method").click()
            page.locator(f"#operations-factor-reports-{name} .execute").wait_for()
        assert serious_findings(page) == {}
    assert (problems, hosts) == ([], {live_server.url.split("/")[2]})
    assert FactorReport.objects.get().account == account
