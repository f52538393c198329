"""Every route outside the admin, found by walking the URL configuration."""

import re
from contextlib import contextmanager
from dataclasses import dataclass

from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse

from tests.support.tenants import url_arguments

METHODS = ("GET", "HEAD", "OPTIONS", "POST", "PUT", "PATCH", "DELETE")
PUBLIC = re.compile(
    r"(account|mfa|openid_connect|socialaccount)_\w+|invitation|calendar-feed|healthz|readyz"
    r"|api:(schema|docs|not-found)"
)


@dataclass(frozen=True)
class Route:
    name: str
    arguments: tuple
    view: object

    def url(self, records):
        return reverse(self.name, kwargs=url_arguments(self, records))


def discover(resolver=None, prefix="", inherited=()):
    for entry in (resolver or get_resolver()).url_patterns:
        arguments = (*inherited, *entry.pattern.regex.groupindex)
        if isinstance(entry, URLResolver):
            if entry.namespace != "admin":
                yield from discover(entry, f"{prefix}{entry.namespace}:" if entry.namespace else prefix, arguments)
        else:
            yield Route(f"{prefix}{entry.name}", arguments, entry.callback)


ROUTES = [route for route in discover() if not PUBLIC.fullmatch(route.name)]


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
