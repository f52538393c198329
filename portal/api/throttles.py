"""Rate limits. The counts are in the cache, so processes share them only through Redis."""

import hashlib
import time
from typing import Any

from django.core.cache import cache
from rest_framework.authentication import get_authorization_header
from rest_framework.request import Request
from rest_framework.settings import api_settings
from rest_framework.throttling import BaseThrottle

from portal.people.models import Membership

_MINUTE = 60


class _EachMinute(BaseThrottle):
    """One counter for each minute of the clock. DRF's own throttles rewrite a list of times, and lose racing ones."""

    scope: str

    def __init__(self) -> None:
        self.most = int(str(api_settings.DEFAULT_THROTTLE_RATES[self.scope]).partition("/")[0])
        self.minute, self.second = divmod(int(time.time()), _MINUTE)

    def cache_key(self, caller: object) -> str:
        return f"api-{self.scope}-{self.minute}-{hashlib.sha256(ascii(caller).encode()).hexdigest()}"

    def wait(self) -> int:
        return _MINUTE - self.second


class RequestRate(_EachMinute):
    """For each member, over all of the member's tokens. Without a valid token, for each address."""

    scope = "requests"

    def allow_request(self, request: Request, view: Any) -> bool:
        if not self.most:
            return True
        key = self.cache_key(request.auth.pk if isinstance(request.auth, Membership) else self.get_ident(request))
        try:
            return cache.add(key, 1, 2 * _MINUTE) or cache.incr(key) <= self.most
        except ValueError:
            return True  # The cache dropped the count between the two calls.


class WrongTokenRate(_EachMinute):
    """Counts different tokens, so that a client whose token has ended goes on being told so."""

    scope = "wrong_tokens"

    def allow_request(self, request: Request, view: Any) -> bool:
        if not self.most or not (token := get_authorization_header(request)):
            return True
        key = self.cache_key(self.get_ident(request))
        tried = cache.get(key, set()) | {hashlib.sha256(token).digest()[:8]}
        if allowed := len(tried) <= self.most:
            cache.set(key, tried, 2 * _MINUTE)
        return allowed


def seconds_to_wait_without_a_token(request: Request, view: Any) -> int | None:
    """DRF answers 401 before it asks any throttle. A valid token is never held up by its neighbours' wrong ones."""
    limits = (RequestRate(), WrongTokenRate())
    return next((limit.wait() for limit in limits if not limit.allow_request(request, view)), None)
