"""Acts once on a form that is sent twice, as by a double click."""

import time
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.middleware.csrf import CSRF_TOKEN_LENGTH
from django.utils import timezone
from django.utils.crypto import salted_hmac

from portal.models import Submission

KEPT_FOR = timedelta(days=1)
SECONDS_TO_WAIT = 20


def _fingerprint(request: HttpRequest) -> str | None:
    # Django masks the CSRF token afresh for each page, so it tells one copy of a form from another.
    if request.method != "POST" or not request.user.is_authenticated or request.path.startswith("/api/"):
        return None
    if len(request.POST.get("csrfmiddlewaretoken", "")) != CSRF_TOKEN_LENGTH:
        return None
    files = [(name, file.name, file.size) for name, each in request.FILES.lists() for file in each]
    content = ascii((request.user.pk, request.get_full_path(), list(request.POST.lists()), files))
    return salted_hmac("submission", content, algorithm="sha256").hexdigest()


class ActOnceMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        response = self.get_response(request)
        if submission := getattr(request, "submission", None):
            if isinstance(response, HttpResponseRedirect):
                submission.led_to = response.url
                submission.save()
            else:
                submission.delete()  # It was refused, and may be sent again.
        return response

    def process_view(self, request: HttpRequest, *_: Any) -> HttpResponse | None:
        if (fingerprint := _fingerprint(request)) is None:
            return None
        Submission.objects.filter(sent_at__lt=timezone.now() - KEPT_FOR).delete()
        give_up = time.monotonic() + SECONDS_TO_WAIT
        while True:
            submission, first = Submission.objects.get_or_create(fingerprint=fingerprint)
            if first:
                request.submission = submission  # type: ignore[attr-defined]
                return None
            if submission.led_to or time.monotonic() > give_up:
                messages.info(request, "That form was sent twice, and is acted on once.")
                return HttpResponseRedirect(submission.led_to or "/")
            time.sleep(0.2)
