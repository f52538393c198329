from django.http import HttpRequest, HttpResponseBase, HttpResponseRedirect

from portal.activity import log
from portal.activity.models import LogKind
from portal.proxy import Handler


def log_requests(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        token = log.current_request.set(request)
        try:
            response = get_response(request)
            if detail := getattr(response, "call_detail", None):
                log.write(LogKind.CALL_DETAIL, f"Read call detail: {detail.what}", carrier_ids=[detail.carrier_id])
            elif _is_staff_action(request, response):
                # Some of these change many rows in one statement, which no signal reports.
                log.write(LogKind.CHANGE, f"Sent the form at {request.path}", carrier_ids=[])
            return response
        finally:
            log.current_request.reset(token)

    return middleware


def _is_staff_action(request: HttpRequest, response: HttpResponseBase) -> bool:
    in_admin = request.resolver_match is not None and request.resolver_match.namespace == "admin"
    return (
        in_admin and request.method == "POST" and isinstance(response, HttpResponseRedirect) and request.user.is_staff
    )
