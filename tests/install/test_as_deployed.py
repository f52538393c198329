"""The processes that the systemd units start, with the example's settings, behind what a proxy would send."""

import gzip
import re
import secrets
import shlex
import sys
from datetime import timedelta
from email import message_from_bytes, policy
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from pathlib import Path
from urllib.parse import urlencode

import psycopg
import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.handlers import Mailbox
from django.utils import timezone

from portal.management.commands.replay import EXAMPLE
from tariffs.rules.calendar import add_months, month_of
from tests.install.deploy_files import DEPLOY, PROCESSES, command_of, example_settings
from tests.support.installation import free_port, wait_until
from tests.support.telco import HEADER, PASSWORD, call
from tests.support.two_factor import code_for

pytestmark = pytest.mark.worker

HOST = "billing.example.com"
STAFF = "office@example.com"
BILLS_EVERY_SECOND = """
from portal.settings import *
CELERY_BEAT_SCHEDULE["sweep_bills"]["schedule"] = 1
"""


class ThroughProxy:
    """A browser at the https address, as gunicorn sees it."""

    def __init__(self, port):
        self.port, self.cookies = port, SimpleCookie()

    def ask(self, path, form=None, **more):
        headers = {"Host": HOST, "X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.7"}
        headers["Cookie"] = "; ".join(f"{name}={cookie.coded_value}" for name, cookie in self.cookies.items())
        if form:
            headers |= {"Origin": f"https://{HOST}", "Content-Type": "application/x-www-form-urlencoded"}
            form = urlencode(form | {"csrfmiddlewaretoken": self.cookies["csrftoken"].value})
        connection = HTTPConnection("127.0.0.1", self.port, timeout=120)
        connection.request("POST" if form else "GET", path, form, headers | more)
        response = connection.getresponse()
        response.body = response.read()
        connection.close()
        for cookie in response.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        return response

    def open(self, path, form=None):
        """Follows redirects, and returns the last path and its page."""
        while (response := self.ask(path, form)).status == 302:
            path, form = response.headers["Location"], None
        assert response.status == 200, (path, response.status)
        return path, response.body.decode()


@pytest.fixture
def mailbox(tmp_path):
    options = {"hostname": "127.0.0.1", "port": free_port(), "server_hostname": "localhost", "ready_timeout": 60}
    server = Controller(Mailbox(tmp_path / "mail"), **options)
    server.start()
    yield server
    server.stop()


def account_with_a_bill_due(folder):
    opened = add_months(month_of(timezone.localdate() - timedelta(days=2)), -1)
    setting = EXAMPLE.read_text().partition("events:")[0].replace("2026-07-01", str(opened))
    (folder / "calls.csv").write_text(f"{HEADER}\n{call(start_time=f'{opened}T09:00:00')}")
    (folder / "scenario.yaml").write_text(
        setting.replace("bill_day: 5", "bill_day: 1")
        + "carriers: [{name: Northwind Long Distance, billing_email: billing@northwind.example}]\n"
        + f"events: [{{date: {opened + timedelta(days=2)}, action: import_calls, file: calls.csv}}]\n"
        + f"until: {opened + timedelta(days=2)}"
    )
    return folder / "scenario.yaml"


def start(installation, name):
    program, *arguments = shlex.split(command_of(name).replace("/etc/meetpoint", shlex.quote(str(DEPLOY))))
    return installation.start(f"{name}.log", Path(sys.executable).with_name(program), *arguments)


def test_staff_sign_in_and_beat_has_a_bill_issued_and_mailed(mailbox, installation, tmp_path):
    redis_port, web_port = free_port(), free_port()
    installation.start("redis.log", "redis-server", "--port", redis_port, "--bind", "127.0.0.1", "--save", "")
    example = example_settings("meetpoint.env.example")
    installation.env |= {name: example[name] for name in example.keys() - {"MEETPOINT_HOME", "DATABASE_URL"}} | {
        "REDIS_URL": f"redis://127.0.0.1:{redis_port}/0",
        "EMAIL_URL": f"smtp://127.0.0.1:{mailbox.port}",
        "SECRET_KEY": secrets.token_urlsafe(48),
        "GUNICORN_CMD_ARGS": f"--bind 127.0.0.1:{web_port} --workers 1",
        "DJANGO_SUPERUSER_PASSWORD": PASSWORD,
    }
    installation.manage("migrate")
    web, worker = start(installation, "web"), start(installation, "worker")
    installation.manage("replay", account_with_a_bill_due(tmp_path), "--keep")
    (tmp_path / "eager_beat.py").write_text(BILLS_EVERY_SECOND)
    installation.env |= {"PYTHONPATH": str(tmp_path), "DJANGO_SETTINGS_MODULE": "eager_beat"}
    beat = start(installation, "beat")
    installation.manage("createsuperuser", "--no-input", "--email", STAFF)

    def logs():
        text = "".join((installation.home / f"{name}.log").read_text() for name in PROCESSES)
        assert [web.poll(), worker.poll(), beat.poll(), "Traceback" in text] == [None, None, None, False], text
        return text

    wait_until(lambda: "Listening at" in logs(), "gunicorn")
    browser = ThroughProxy(web_port)
    assert "max-age=" in browser.ask("/healthz").headers["Strict-Transport-Security"]
    assert browser.ask("/healthz", **{"X-Forwarded-Proto": "http"}).headers["Location"] == f"https://{HOST}/healthz"

    path, _ = browser.open("/admin/")
    path, page = browser.open(path, {"login": STAFF, "password": PASSWORD})
    if "reauthenticate" in path:
        path, page = browser.open(path, {"password": PASSWORD})
    assert browser.cookies["sessionid"]["secure"]
    secret = re.search(r'id="secret"[^>]* value="(\w+)"', page)[1]
    browser.open(path, {"code": code_for(secret)})
    path, page = browser.open("/admin/")
    assert path == "/admin/"
    stylesheets = re.findall(r'"(/static/[^"]+\.css)"', page)
    assert len(stylesheets) > 1
    assert all(gzip.decompress(browser.ask(url, **{"Accept-Encoding": "gzip"}).body) for url in stylesheets)

    def mailed_invoices():
        logs()
        mail = [message_from_bytes(path.read_bytes(), policy=policy.default) for path in tmp_path.glob("mail/new/*")]
        return [message for message in mail if "INV-000001" in message["Subject"]]

    [message] = wait_until(mailed_invoices, "the bill's mail")
    assert (message["From"], message["To"]) == (example["MEETPOINT_FROM_EMAIL"], "billing@northwind.example")
    assert f"https://{HOST}/invoices/" in message.get_body().get_content()
    assert "INV-000001" in browser.open("/admin/invoices/invoice/")[1]

    for process in (beat, worker):
        installation.stop(process)
    assert (beat.returncode, worker.returncode) == (0, 0)
    assert browser.ask("/healthz", Host="other.example.com").status == 400
    if url := installation.env.get("DATABASE_URL"):
        with psycopg.connect(url, autocommit=True) as database:
            cut_off = database.execute(
                "SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity"
                " WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()"
            ).fetchall()
        assert cut_off == [(True,)], "gunicorn keeps its connection between requests"
        assert browser.ask("/healthz").status == 200
