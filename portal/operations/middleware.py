import logging
import re
import time
from typing import Any
from uuid import uuid4

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from billing.usage.kept import CallsNotKeptError
from portal.operations.logs.formatting import context
from portal.operations.logs.redaction import OUR_ID
from portal.proxy import Handler

logger = logging.getLogger("portal.requests")

_PROXYS_ID = re.compile(OUR_ID)


class RequestIdMiddleware:
    """Gives each request an id, which its log lines and its response carry. The route stands in for the address."""

    def __init__(self, get_response: Handler) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        given, started = request.headers.get("X-Request-ID", ""), time.monotonic()
        fields = {"request_id": given if _PROXYS_ID.fullmatch(given) else uuid4().hex}
        vars(request)["log_context"] = fields
        token = context.set(fields)
        try:
            response = self._get_response(request)
            response["X-Request-ID"] = fields["request_id"]
            outcome = {"status": response.status_code, "ms": round(1000 * (time.monotonic() - started))}
            route = fields.get("route", "-")
            logger.info("%s %s %s", request.method, route, response.status_code, extra={"safe_fields": outcome})
            return response
        finally:
            context.reset(token)

    def process_view(self, request: HttpRequest, *_: Any) -> None:
        if request.resolver_match:
            vars(request)["log_context"]["route"] = request.resolver_match.view_name


class PurgedCallsMiddleware(MiddlewareMixin):
    """Any page that needs calls that are no longer kept says so."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, CallsNotKeptError):
            return render(request, "operations/not_kept.html", {"reason": str(error)}, status=410)
        return None
