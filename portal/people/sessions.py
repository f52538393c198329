"""When a session ends: after a quiet while, after a working day, or when its user's sessions are all ended."""

import time
from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.db.models import F
from django.http import HttpRequest, HttpResponseBase

from portal.people.models import Membership, User
from portal.proxy import Handler

_TIMES = "began_and_seen"
_SECONDS_BETWEEN_WRITES = 60


def start_clock(*, request: HttpRequest, **_: Any) -> None:
    request.session[_TIMES] = [time.time()] * 2


def expire_sessions(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        if auth.SESSION_KEY in request.session:
            now = time.time()
            began, seen = request.session.setdefault(_TIMES, [now, now])
            if now - seen > settings.SESSION_IDLE_SECONDS or now - began > settings.SESSION_COOKIE_AGE:
                auth.logout(request)
                messages.info(request, "Your session has expired. Sign in again.")
            elif now - seen > _SECONDS_BETWEEN_WRITES:
                request.session[_TIMES] = [began, now]
        return get_response(request)

    return middleware


def end_sessions(*, user_id: int) -> None:
    User.objects.filter(pk=user_id).update(sessions_ended=F("sessions_ended") + 1)


def end_sessions_of_former_member(*, instance: Membership, **_: Any) -> None:
    end_sessions(user_id=instance.user_id)
