"""Writes the audit log, in the name of whoever made the request that is under way."""

from collections.abc import Iterable
from contextvars import ContextVar

from allauth.core.internal.httpkit import get_client_ip
from django.http import HttpRequest
from django.utils import timezone

from billing.common.uploads import printable
from portal.activity.models import Channel, LogEntry, LogKind

current_request: ContextVar[HttpRequest | None] = ContextVar("current_request", default=None)


def write(kind: LogKind, what: str, *, carrier_ids: Iterable[int | None], who: str = "", details: str = "") -> None:
    """One entry for each carrier that may see it, or one for staff alone."""
    request = current_request.get()
    entry = {
        "at": timezone.now(),
        "kind": kind,
        "who": printable(who or _actor(request))[:270],
        "channel": _channel(request),
        "address": (request and get_client_ip(request)) or "",
        "what": printable(what)[:500],
        "details": details,
    }
    LogEntry.objects.bulk_create(LogEntry(carrier_id=each, **entry) for each in set(carrier_ids) or {None})


def _actor(request: HttpRequest | None) -> str:
    if request is None:
        return "Meetpoint"
    if token := getattr(getattr(request, "auth", None), "token", None):
        return f"{request.user} ({token})"
    return str(request.user) if request.user.is_authenticated else "Not signed in"


def _channel(request: HttpRequest | None) -> Channel:
    if request is None:
        return Channel.SYSTEM
    namespace = request.resolver_match.namespace if request.resolver_match else ""
    return {"api": Channel.API, "admin": Channel.ADMIN}.get(namespace, Channel.PORTAL)
