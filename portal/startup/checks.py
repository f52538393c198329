"""An error keeps the site, the workers and beat from starting. A warning is logged. `check --deploy` lists both."""

import re
from collections.abc import Iterator
from contextlib import redirect_stdout, suppress
from email.utils import parseaddr
from importlib import import_module
from io import StringIO
from ipaddress import ip_address

from django.conf import settings
from django.contrib.auth import get_user_model
from django.core import checks
from django.core.checks import CheckMessage
from django.db import DatabaseError, connection

from portal.demo import cast

FEWEST_KEY_CHARACTERS = 32
FEWEST_DIFFERENT_KEY_CHARACTERS = 8
MAKE_A_KEY = "`python3 -c 'import secrets; print(secrets.token_urlsafe(48))'`"

_PLACEHOLDER = re.compile(r"(change|replace).?(me|this)|your.?secret|placeholder|insecure|example", re.IGNORECASE)
_BACKENDS_THAT_SEND_NOTHING = {
    f"django.core.mail.backends.{name}.EmailBackend" for name in ("filebased", "console", "locmem", "dummy")
}


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ip_address(host).is_loopback
    return host == "localhost" or host.endswith(".localhost")


def unsafe_settings() -> list[CheckMessage]:
    """A site that only this machine can reach may keep its mail in files, and so run with no settings at all."""
    problems = [*_debugging(), *_secrets(), *_address(), *_shared_storage()]
    if not is_loopback(settings.SITE_HOST):
        problems += [*_mail(), *_demo_logins(), *_login_limits()]
    return problems


def _debugging() -> Iterator[CheckMessage]:
    if settings.DEBUG:
        yield checks.Error(
            "MEETPOINT_DEBUG is on, which shows code and data to whoever meets an error.",
            "Unset it. It is only for `runserver` on this machine.",
            id="meetpoint.E001",
        )


def _secrets() -> Iterator[CheckMessage]:
    key = str(settings.SECRET_KEY)
    if len(key) < FEWEST_KEY_CHARACTERS or len(set(key)) < FEWEST_DIFFERENT_KEY_CHARACTERS or _PLACEHOLDER.search(key):
        name = "SECRET_KEY" if settings.SECRET_KEY_IS_GIVEN else f"The key in {settings.HOME / 'secret-key'}"
        yield checks.Error(
            f"{name} is a placeholder, or too short or simple, so sign-ins could be forged.",
            f"Use {FEWEST_KEY_CHARACTERS} or more random characters, as from {MAKE_A_KEY}. "
            "A new key signs everyone out, and their two-step sign-in must be reset.",
            id="meetpoint.E002",
        )
    passwords = {"DATABASE_URL": connection.settings_dict["PASSWORD"], "EMAIL_URL": settings.EMAIL_HOST_PASSWORD}
    for name, password in passwords.items():
        if password == "change-me":
            yield checks.Error(f"{name} has the example's password.", "Put in the real one.", id="meetpoint.E003")


def _address() -> Iterator[CheckMessage]:
    schemes = ("https://", "http://") if is_loopback(settings.SITE_HOST) else ("https://",)
    if not (settings.SITE_HOST and settings.SITE_URL.startswith(schemes)):
        yield checks.Error(
            "MEETPOINT_URL is neither https nor on this machine, so passwords and calls would travel unencrypted.",
            "Serve it through a proxy that ends TLS, and set an address such as https://billing.example.com.",
            id="meetpoint.E004",
        )


def _shared_storage() -> Iterator[CheckMessage]:
    if settings.S3_URL and not settings.SECRET_KEY_IS_GIVEN:
        yield checks.Error(
            "MEETPOINT_S3_URL is set and SECRET_KEY is not, so each machine would make a key of its own.",
            f"Give every machine the same SECRET_KEY. To keep this one's, copy it from {settings.HOME / 'secret-key'}.",
            id="meetpoint.E005",
        )
    if settings.S3_URL and connection.vendor == "sqlite":
        yield checks.Warning(
            "Files are in a bucket and the database is SQLite, which a second machine cannot share.",
            "Set DATABASE_URL to a PostgreSQL database before you add one.",
            id="meetpoint.W001",
        )


def _mail() -> Iterator[CheckMessage]:
    if settings.EMAIL_BACKEND in _BACKENDS_THAT_SEND_NOTHING:
        yield checks.Error(
            "EMAIL_URL names no mail server, so bills and notices would count as sent and reach nobody.",
            "Set it, as in smtp+tls://user:password@host:587.",
            id="meetpoint.E006",
        )
    name, _, domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")
    if not (name and domain) or is_loopback(domain.lower()):
        yield checks.Error(
            f"MEETPOINT_FROM_EMAIL is {settings.DEFAULT_FROM_EMAIL}, which other mail servers refuse.",
            "Set it to an address at your own domain.",
            id="meetpoint.E007",
        )


def _demo_logins() -> Iterator[CheckMessage]:
    users = get_user_model()  # The WSGI module imports this one before any model can be.
    logins = users.objects.filter(is_active=True, email__in=[cast.STAFF_LOGIN, cast.RETAIL_LOGIN, *cast.CARRIER_LOGINS])
    try:
        migrated = users._meta.db_table in connection.introspection.table_names()
        found = sorted(logins.values_list("email", flat=True)) if migrated else []
    except DatabaseError:
        # No reason to stop: at boot the database may only be slower to start.
        yield checks.Warning(
            "The database does not answer, so it was not searched for the demo's logins.",
            "Check DATABASE_URL, and that the server runs.",
            id="meetpoint.W002",
        )
        return
    if found:
        yield checks.Error(
            f"The database holds the demo's logins, which share one password: {', '.join(found)}.",
            "Give a real installation its own MEETPOINT_HOME and DATABASE_URL, or make those users inactive.",
            id="meetpoint.E008",
        )


def _login_limits() -> Iterator[CheckMessage]:
    if not settings.REDIS_URL:
        yield checks.Warning(
            "REDIS_URL is not set, so each process counts wrong passwords for itself, and jobs run only from cron.",
            "Set it and run a worker and beat, or have cron call `run_jobs` every few minutes.",
            id="meetpoint.W003",
        )
    if not settings.ALLAUTH_TRUSTED_PROXY_COUNT:
        yield checks.Warning(
            "MEETPOINT_PROXIES is 0, so every visitor has the proxy's IP address, and one can shut the others out.",
            "Set it to the number of proxies that add to X-Forwarded-For, which is usually 1.",
            id="meetpoint.W004",
        )


def worker_without_broker() -> Iterator[CheckMessage]:
    if not settings.REDIS_URL:
        yield checks.Error(
            "REDIS_URL is not set, so no job would ever reach this worker.",
            "Set it for every process, or leave out the worker and beat and have cron call `run_jobs`.",
            id="meetpoint.E009",
        )


def development_server_in_public(bound_to: str) -> Iterator[CheckMessage]:
    if not (is_loopback(bound_to) and is_loopback(settings.SITE_HOST)):
        yield checks.Error(
            "`runserver` is for development, and its address or MEETPOINT_URL is open to other machines.",
            "Keep both on 127.0.0.1, or serve with gunicorn.",
            id="meetpoint.E010",
        )


def missing_pango() -> Iterator[CheckMessage]:
    """Not asked at each start, because the import takes a second."""
    try:
        with redirect_stdout(StringIO()):
            import_module("weasyprint")
    except OSError:
        yield checks.Warning(
            "The Pango library is missing, so no PDF can be drawn.",
            "Install it: `apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-liberation`, "
            "`dnf install pango` or `brew install pango`.",
            id="meetpoint.W005",
        )
