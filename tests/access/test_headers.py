import pytest
from django.urls import reverse

from tests.support.installation import Installation, free_port
from tests.support.telco import staff_client


def test_every_kind_of_page_forbids_inline_and_foreign_content(telco, client):
    member = telco.client(telco.account().carrier)
    for page in (
        client.get(reverse("account_login")),
        member.get("/"),
        member.get("/x/"),
        staff_client().get("/admin/"),
    ):
        policy = page["Content-Security-Policy"]
        assert {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"} <= set(policy.split("; "))
        assert "unsafe" not in policy


def test_an_https_site_redirects_only_what_its_proxy_says_is_plain(db, client, settings):
    settings.SECURE_SSL_REDIRECT, settings.SECURE_PROXY_SSL_HEADER = True, ("HTTP_X_FORWARDED_PROTO", "https")
    assert client.get("/healthz").status_code == 200
    assert client.get("/healthz", headers={"X-Forwarded-Proto": "http"})["Location"].startswith("https://")


@pytest.mark.embedded
def test_djangos_deployment_checks_find_nothing(tmp_path):
    with Installation(tmp_path / "home", sqlite=True) as installed:
        installed.env |= {"MEETPOINT_URL": "https://billing.example.com", "MEETPOINT_PROXIES": "1"}
        installed.env |= {"EMAIL_URL": "smtp://localhost", "MEETPOINT_FROM_EMAIL": "billing@example.com"}
        installed.env |= {"REDIS_URL": f"redis://127.0.0.1:{free_port()}/0"}
        assert "no issues (0 silenced)" in installed.manage("check", "--deploy", "--fail-level", "DEBUG").stdout
