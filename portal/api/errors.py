import logging
from typing import Any

from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import views
from rest_framework.exceptions import AuthenticationFailed, NotAuthenticated, ParseError, Throttled, ValidationError
from rest_framework.response import Response

from billing.common.refusals import RefusedError
from portal.api.throttles import seconds_to_wait_without_a_token
from tariffs.errors import TariffError

logger = logging.getLogger(__name__)


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    """A service's refusal takes the same shape as a serializer's."""
    if isinstance(error, RefusedError):
        error = ValidationError({field or "non_field_errors": [reason] for field, reason in error.reasons.items()})
    elif isinstance(error, RecursionError):
        error = ParseError("The JSON is nested too deeply.")
    elif isinstance(error, RequestDataTooBig | TooManyFieldsSent | TooManyFilesSent):
        error = ParseError("The request is too large, or has too many fields or files.")
    elif isinstance(error, AuthenticationFailed | NotAuthenticated):
        if seconds := seconds_to_wait_without_a_token(context["request"], context["view"]):
            error = Throttled(seconds)
    elif isinstance(error, TariffError):
        logger.error("A request needs a tariff that does not load: %s", error)
        return Response({"detail": "This account's tariff is being updated. Try again later."}, status=503)
    return views.exception_handler(error, context)


@csrf_exempt
def not_found(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"detail": "There is no such route. Routes end with a slash; see /api/v1/docs/."}, status=404)
