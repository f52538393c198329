import io
import json
import logging
import secrets

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.test import Client
from django.urls import reverse

from billing.usage.models import CallImport
from billing.usage.tasks import import_upload
from portal.operations.logs.formatting import PlainFormatter, StructuredFormatter, formatter
from portal.operations.logs.redaction import redacted
from portal.people.models import Invitation

TOKEN = "q3Zr8-VbN0xT_k7LmPa2WcYh5JdUe9GsFo1iRtB4nXE"


@pytest.fixture
def log():
    """What the root logger writes, as it would on a server."""
    handler = logging.StreamHandler(io.StringIO())
    handler.setFormatter(StructuredFormatter())
    logging.getLogger().addHandler(handler)
    yield lambda: [json.loads(line) for line in handler.stream.getvalue().splitlines()]
    logging.getLogger().removeHandler(handler)


@pytest.mark.parametrize(
    "number",
    [
        "2155550101", "12155550101", "+12155550101", "215-555-0101", "(215) 555-0101", "1 (215) 555 0101",
        "215.555.0101", "555-0101", "5550101", "sip:+12155550101@switch", "line_2155550101.csv", "R2155550101",
        "%28215%29%20555%200101", "+44 20 7946 0101", "2155550101.0", "x,1,2155550101,4125550101",
    ],
)  # fmt: skip
def test_a_telephone_number_is_taken_out_however_it_is_written(number):
    assert "0101" not in redacted(f"Could not place '{number}' today")


@pytest.mark.parametrize(
    "text",
    [
        "postgres://billing:hunter2@db/books", "redis://:hunter2@cache:6379/0", "smtp+tls://a%40b:hun@ter2@mail:587",
        "host=db password=hunter2 user=billing", "{'password1': ['a hunter2 b']}", '{"client_secret": "hunter2"}',
        "Authorization: Basic hunter2", "{'HTTP_AUTHORIZATION': 'Bearer hunter2'}", "Cookie: a=b; c=hunter2",
        "GET /accounts/invitation/hunter2/", "/accounts/password/reset/key/1-hunter2/", "/calendar/hunter2.ics",
        "GET /invoices/?q=hunter2 HTTP/1.1", "/?q=o'hunter2", "https://s3/b/k?X-Amz-Signature=hunter2",
        f"No token mp_hunter2{TOKEN}", "session hunter2abcdefghijklmnopqrstuvwxy",
    ],
)  # fmt: skip
def test_a_secret_is_taken_out(text):
    assert "ter2" not in redacted(text)


def test_the_installations_own_secrets_are_known_wherever_they_stand(settings, monkeypatch):
    settings.SECRET_KEY = "plain words as a key"
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "abc/def+ghi")
    monkeypatch.setenv("EMAIL_URL", "smtp://user:open%20sesame@mail")
    assert redacted("plain words as a key, abc/def+ghi, open sesame") == "[secret], [secret], [secret]"


@pytest.mark.parametrize(
    "text",
    [
        "Invoice ETC-000123 of account PA-5101, $1,234,567.89, at 2026-09-05 12:00:01.123456-04:00 from 10.1.22.133",
        "Task billing.usage.tasks.import_upload[a1234567-0000-4000-8000-123456789012] succeeded in 0.123456789s",
        "No such file: calls/2026/08/03/placed-a1234567890b4def8123456789abcdef.parquet",
        'File "/srv/billing/usage/withdrawing.py", line 120, in _refuse_if_duplicates_are_beyond_judging',
    ],
)
def test_what_an_operator_needs_is_left(text):
    assert redacted(text) == text


def test_a_request_that_crashes_is_logged_with_its_id_and_without_its_link(db, log, monkeypatch):
    def crash(*_, **__):
        raise ValidationError(f"{TOKEN} is not for (215) 555-0101")

    monkeypatch.setattr(type(Invitation.objects), "get_queryset", crash)
    url = reverse("invitation", args=[TOKEN])
    response = Client(raise_request_exception=False).get(url, {"q": "Acme"}, headers={"Authorization": "Bearer abc"})
    [line] = log()
    assert (response.status_code, line["level"], line["route"]) == (500, "ERROR", "invitation")
    assert line["request_id"] == response["X-Request-ID"]
    assert line["message"] == "Internal Server Error: /accounts/invitation/[secret]/"
    assert line["traceback"].endswith("ValidationError: ['[secret] is not for [number]']")
    assert not [each for each in (TOKEN, "Acme", "Bearer") if each in json.dumps(line)]


def test_each_request_is_logged_by_its_route_under_the_proxys_id_if_that_is_one(client, db, log, caplog):
    caplog.set_level(logging.INFO, "portal.requests")
    proxys = "a" + secrets.token_hex(16)[1:]
    client.get(f"/calendar/{TOKEN}.ics?q=Acme", headers={"X-Request-ID": proxys})
    client.get("/healthz", headers={"X-Request-ID": "2155550101"})
    first, second = log()
    assert (first["message"], first["status"], first["request_id"]) == ("GET calendar-feed 404", 404, proxys)
    assert len(second["request_id"]) == 32


def test_a_failed_task_is_logged_with_its_name_and_ids(db, log):
    result = import_upload.delay(404)
    logging.getLogger("later").warning("Afterwards")
    failed, later = log()
    assert (failed["task"], failed["task_id"], failed["ids"]) == (import_upload.name, result.id, [404])
    assert "DoesNotExist" in failed["traceback"]
    assert "task" not in later


def test_a_row_that_the_database_refuses_is_not_quoted(db, log):
    with pytest.raises(IntegrityError) as refused, transaction.atomic():
        CallImport.objects.create(name="Acme 2155550101", read=1, received_at="2026-09-01T00:00Z")
    logging.getLogger("any").error("Refused", exc_info=refused.value)
    last_lines = log()[0]["traceback"].rpartition("IntegrityError")[2]
    assert ("every_row_is_accounted_for" in last_lines, "Acme" in last_lines) == (True, False)


def test_arguments_that_do_not_fit_their_message_are_not_printed():
    record = logging.makeLogRecord({"msg": "Line %d", "args": ("2155550101",), "levelname": "ERROR", "data": TOKEN})
    assert PlainFormatter().format(record) == "Error: Line %d"
    assert set(json.loads(StructuredFormatter().format(record))) == {"time", "level", "logger", "pid", "message"}


def test_a_terminal_gets_plain_text_unless_told_otherwise(monkeypatch):
    monkeypatch.delenv("MEETPOINT_LOG_FORMAT", raising=False)
    monkeypatch.setattr("sys.stderr", io.StringIO())
    assert isinstance(formatter(), StructuredFormatter)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert isinstance(formatter(), PlainFormatter)
    monkeypatch.setenv("MEETPOINT_LOG_FORMAT", "json")
    assert isinstance(formatter(), StructuredFormatter)
