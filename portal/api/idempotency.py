"""Gives every POST an Idempotency-Key, whatever its view is built on."""

import hashlib
import json
import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from django.db import transaction
from django.http import HttpResponse
from django.urls import URLPattern, URLResolver
from rest_framework.exceptions import ValidationError
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from portal.keyed_requests import answer_once
from portal.people.models import Membership
from portal.people.roles import Right
from portal.replays import form_content

KEY_HEADER = "Idempotency-Key"
KEY_PATTERN = "^[ -~]{1,255}$"

_CHANGES_WITHOUT_SECRETS = (Right.BILLING, Right.ORDERING)
"""Every member may read these records, so a retry may come with another of the member's tokens."""


def _body_content(request: Request) -> object:
    parser = request.negotiator and request.negotiator.select_parser(request, request.parsers or ())
    if parser is None:
        return None  # The view cannot read it either.
    if isinstance(parser, MultiPartParser):
        return form_content(request.POST, request.FILES)
    try:
        # Fractions stay as they were written, since two of them can be one float.
        return json.dumps(json.loads(request.body or "{}", parse_float=lambda text: [None, text]), sort_keys=True)
    except (ValueError, RecursionError):
        return hashlib.sha256(request.body).hexdigest()


class _ActsOnce(APIView):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        # First the token, its role and its rate, which a replay must pass too.
        super().initial(request, *args, **kwargs)
        if request.method == "POST" and KEY_HEADER in request.headers and (post := getattr(self, "post", None)):
            self.post = partial(self._post_once, post)

    def _post_once(self, post: Callable[..., Any], request: Request, *args: Any, **kwargs: Any) -> HttpResponse:
        if not re.fullmatch(KEY_PATTERN, key := request.headers[KEY_HEADER]):
            raise ValidationError({KEY_HEADER: ["Use 1 to 255 printable ASCII characters, such as a UUID."]})
        if not isinstance(membership := request.auth, Membership):
            self.permission_denied(request)
        shareable = getattr(self, "right_to_change", None) in _CHANGES_WITHOUT_SECRETS
        return answer_once(
            partial(self._rendered, partial(post, request, *args, **kwargs)),
            membership=membership,
            key=key,
            content=ascii((request.get_full_path(), _body_content(request) or "{}")),
            secret="" if shareable else request.headers["Authorization"].split()[-1],
        )

    def _rendered(self, post: Callable[[], Any]) -> HttpResponse:
        try:
            with transaction.atomic():
                response = post()
        except Exception as error:
            response = self.handle_exception(error)
        if isinstance(response, Response):
            response = self.finalize_response(self.request, response).render()
        if response.streaming:
            return HttpResponse(response.streaming_content, status=response.status_code, headers=response.headers)
        return response  # type: ignore[no-any-return]


def _acting_once(view: Any) -> Any:
    plain = getattr(view, "cls", None)
    if plain is None or not issubclass(plain, APIView) or issubclass(plain, _ActsOnce):
        return view
    keyed: Any = type(plain.__name__, (_ActsOnce, plain), {"__module__": plain.__module__, "__doc__": plain.__doc__})
    actions = [view.actions] if hasattr(view, "actions") else []
    return keyed.as_view(*actions, **view.initkwargs)


def with_idempotency_keys(routes: Iterable[URLPattern | URLResolver]) -> list[URLPattern | URLResolver]:
    routes = list(routes)
    for route in routes:
        if isinstance(route, URLResolver):
            with_idempotency_keys(route.url_patterns)
        else:
            route.callback = _acting_once(route.callback)
    return routes
