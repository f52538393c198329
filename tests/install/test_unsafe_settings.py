import secrets
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from django.core.checks import run_checks
from django.db import OperationalError, connection

from portal.demo import cast
from portal.people.models import User
from portal.startup.checks import development_server_in_public
from portal.startup.guard import refuse_unsafe_start
from tests.install.deploy_files import example_settings, unit
from tests.support.installation import ROOT

REFUSED = int(unit("web")["RestartPreventExitStatus"])
PUBLIC = {
    "SITE_URL": "https://billing.example.com",
    "SITE_HOST": "billing.example.com",
    "EMAIL_BACKEND": "django.core.mail.backends.smtp.EmailBackend",
    "DEFAULT_FROM_EMAIL": "Carrier Billing <billing@example.com>",
    "REDIS_URL": "redis://localhost/0",
    "ALLAUTH_TRUSTED_PROXY_COUNT": 1,
    "SECRET_KEY": secrets.token_hex(32),
    "SECRET_KEY_IS_GIVEN": True,
}
UNSAFE = {"MEETPOINT_URL": "http://billing.example.com", "MEETPOINT_DEBUG": "1", "SECRET_KEY": "hunter2"}


@pytest.fixture
def public(db, settings):
    for name, value in PUBLIC.items():
        setattr(settings, name, value)
    return settings


def found():
    ours = (each.id for each in run_checks(tags=["security"], include_deployment_checks=True))
    return [name.removeprefix("meetpoint.") for name in ours if name.startswith("meetpoint.")]


def run(installed, *arguments):
    done = subprocess.run(
        [sys.executable, "-m", *arguments], env=installed.env, cwd=ROOT, capture_output=True, text=True, timeout=300
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, []),
        ({"DEBUG": True}, ["E001"]),
        ({"SECRET_KEY": "a1b2c3d4e5f6"}, ["E002"]),
        ({"SECRET_KEY": "ab" * 40}, ["E002"]),
        ({"SECRET_KEY": "django-insecure-" + secrets.token_hex(32)}, ["E002"]),
        ({"SECRET_KEY": "please-CHANGE_ME-to-a-long-and-random-string-of-letters"}, ["E002"]),
        ({"SITE_URL": "http://billing.example.com"}, ["E004"]),
        ({"SITE_URL": "http://127.0.0.1.example.com", "SITE_HOST": "127.0.0.1.example.com"}, ["E004"]),
        ({"SITE_URL": "billing.example.com", "SITE_HOST": ""}, ["E004"]),
        ({"EMAIL_BACKEND": "django.core.mail.backends.console.EmailBackend"}, ["E006"]),
        ({"DEFAULT_FROM_EMAIL": "billing@localhost"}, ["E007"]),
        ({"DEFAULT_FROM_EMAIL": "Billing"}, ["E007"]),
        ({"REDIS_URL": "", "ALLAUTH_TRUSTED_PROXY_COUNT": 0}, ["W003", "W004"]),
    ],
)
def test_what_is_unsafe_on_a_public_site(public, changes, expected):
    for name, value in changes.items():
        setattr(public, name, value)
    assert found() == expected


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "::1"])
def test_a_site_on_this_machine_needs_no_settings_and_may_hold_the_demo(db, settings, host):
    settings.SITE_HOST = host
    User.objects.create(email=cast.STAFF_LOGIN)
    assert found() == []
    assert not list(development_server_in_public(host))
    assert [each.id for each in development_server_in_public("0.0.0.0")] == ["meetpoint.E010"]


def test_the_examples_secrets_do_not_work_as_they_are(public):
    example = example_settings("meetpoint.env.example")
    public.SECRET_KEY = example["SECRET_KEY"]
    public.EMAIL_HOST_PASSWORD = urlsplit(example["EMAIL_URL"]).password
    assert found() == ["E002", "E003"]


def test_machines_that_share_a_bucket_must_be_given_one_key(public):
    public.S3_URL = "s3://bills"
    alone = ["W001"] if connection.vendor == "sqlite" else []
    assert found() == alone
    public.SECRET_KEY_IS_GIVEN = False
    assert found() == ["E005", *alone]


def test_a_public_site_may_not_have_the_demos_logins(public):
    User.objects.create(email=cast.STAFF_LOGIN)
    assert found() == ["E008"]
    User.objects.update(is_active=False)
    assert found() == []


def test_a_database_that_is_down_and_a_site_without_redis_only_get_warnings(public, monkeypatch, caplog):
    def down():
        raise OperationalError

    public.REDIS_URL = ""
    monkeypatch.setattr(connection.introspection, "table_names", down)
    monkeypatch.setattr(connection, "close", lambda: None)
    refuse_unsafe_start()
    assert ["does not answer" in caplog.text, "REDIS_URL is not set" in caplog.text] == [True, True]


@pytest.mark.embedded
@pytest.mark.parametrize(
    ("command", "also"),
    [
        ("gunicorn portal.wsgi --bind 127.0.0.1:0 --no-control-socket", "MEETPOINT_DEBUG is on"),
        ("celery --app portal worker", "no job would ever reach this worker"),
        ("celery --app portal beat", "MEETPOINT_DEBUG is on"),
        ("portal runserver 127.0.0.1:0", "`runserver` is for development"),
    ],
)
def test_each_process_stops_and_gives_all_its_reasons_once(embedded, command, also):
    embedded.env |= UNSAFE
    done = run(embedded, *command.split())
    reasons = ("- SECRET_KEY is", "- MEETPOINT_URL is", "- EMAIL_URL names", "- MEETPOINT_FROM_EMAIL is", also)
    assert (done.returncode, [done.stderr.count(reason) for reason in reasons]) == (REFUSED, [1] * 5), done.stderr
    assert "hunter2" not in done.stderr


@pytest.mark.embedded
def test_other_commands_run_whatever_the_settings(embedded):
    embedded.env |= UNSAFE
    assert "[ ] 0001_initial" in embedded.manage("showmigrations", "people").stdout


@pytest.mark.embedded
@pytest.mark.parametrize(
    ("name", "value", "command"),
    [
        ("MEETPOINT_PROXIES", "one", "celery --app portal worker"),
        ("MEETPOINT_TIME_ZONE", "Eastern", "gunicorn portal.wsgi --preload --bind 127.0.0.1:0"),
        ("MEETPOINT_HOME", __file__, "portal migrate"),
        ("EMAIL_URL", "smtp://user:hunter2/@localhost", "portal migrate"),
        ("DATABASE_URL", "mysql://user:hunter2@localhost/bills", "portal migrate"),
    ],
    ids=["number", "zone", "folder", "mail", "database"],
)
def test_a_setting_that_cannot_be_read_is_named(embedded, name, value, command):
    embedded.env[name] = value
    done = run(embedded, *command.split())
    assert (done.returncode, f"- {name} must be" in done.stderr, "hunter2" in done.stderr) == (REFUSED, True, False)
