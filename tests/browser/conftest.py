import os
import shutil

import pytest
from django.db import connection
from playwright.sync_api import expect, sync_playwright

from tests.support.telco import PASSWORD

expect.set_options(timeout=30_000)  # Other tests share the cores.


@pytest.fixture
def sign_in(live_server, committing_db, monkeypatch):
    """Opens a browser of its own for that user. A script error, a server error or blocked content fails the test."""
    # Playwright runs an event loop in this thread, which Django would take for async code.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    assert chromium, "Install Chromium, or set CHROMIUM to its path."
    faults = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])

        def open_as(email):
            page = browser.new_context(base_url=live_server.url).new_page()
            page.on("pageerror", lambda error: faults.append(error))
            page.on("response", lambda response: response.status >= 400 and faults.append(response.url))
            page.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
            page.goto("/")
            page.get_by_label("Email").fill(email)
            page.get_by_label("Password").fill(PASSWORD)
            page.get_by_role("button", name="Sign in").click()
            return page

        yield open_as
        browser.close()
        connection.close()  # Opened under the event loop, where Django's own clean-up does not see it.
    assert faults == []
