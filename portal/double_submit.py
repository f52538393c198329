"""Acts once on a form that is sent twice, as by a double click."""

import time
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.db import connection, transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.middleware.csrf import CSRF_TOKEN_LENGTH
from django.utils import timezone
from django.utils.crypto import salted_hmac

from portal.models import Submission
from portal.replays import form_content, sealed, unsealed

KEPT_FOR = timedelta(days=1)
PAGE_SHOWN_AGAIN_FOR = timedelta(minutes=1)
"""A browser shows only the second answer to a double click. Later, a secret that is shown once must stay so."""
SECONDS_TO_WAIT = 20

_SENT_TWICE = "That form was sent twice, and is acted on once."
_OUTCOME_UNKNOWN = (
    "That form was already sent, and is not acted on again. It is still being worked on, or it was interrupted. "
    "Check whether it took effect before you fill it in again."
)


def _content(request: HttpRequest) -> str | None:
    # Django masks the CSRF token afresh for each page, so it tells one copy of a form from another.
    if request.method != "POST" or request.path.startswith("/api/"):
        return None
    if len(request.POST.get("csrfmiddlewaretoken", "")) != CSRF_TOKEN_LENGTH:
        return None
    return ascii((request.user.pk, request.get_full_path(), form_content(request.POST, request.FILES)))


class _Sending:
    """The first sending of a form. It watches for a write that stands, since a refusal is a 200 like some successes."""

    def __init__(self) -> None:
        self.submission: Submission | None = None
        self.content = ""
        self.anonymous = False
        self._committed = False

    def __call__(self, execute: Callable[..., Any], sql: str, *more: Any) -> Any:
        result = execute(sql, *more)
        if self.submission and str(sql).startswith(("INSERT", "UPDATE", "DELETE")) and not self.wrote:
            transaction.on_commit(self._commit)
        return result

    def _commit(self) -> None:
        self._committed = True

    @property
    def wrote(self) -> bool:
        # A rollback, as of a preview, takes the callback off this list.
        return self._committed or any(waiting[1] == self._commit for waiting in connection.run_on_commit)

    def acted(self, request: HttpRequest, response: HttpResponseBase) -> bool:
        redirected = 300 <= response.status_code < 400
        if self.anonymous:
            # A browser drops the first answer with its cookie, so signing in has to run again.
            return redirected and not request.session.modified
        if redirected:
            return self.wrote or not request.session.modified
        return self.wrote and not response.streaming and not 400 <= response.status_code < 500


class ActOnceMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if request.method != "POST":
            return self.get_response(request)
        request.sending = sending = _Sending()  # type: ignore[attr-defined]
        with connection.execute_wrapper(sending):
            response = self.get_response(request)
        if not (submission := sending.submission):
            return response
        if not sending.acted(request, response):
            submission.delete()  # It may be sent again.
            return response
        submission.led_to = response.get("Location") or ""
        if isinstance(response, HttpResponse) and response.status_code < 300:
            submission.answer = sealed(response, sending.content)
        submission.answered_at = timezone.now()
        submission.save()
        return response

    def process_view(self, request: HttpRequest, *_: Any) -> HttpResponse | None:
        if (content := _content(request)) is None:
            return None
        fingerprint = salted_hmac("submission", content, algorithm="sha256").hexdigest()
        Submission.objects.filter(sent_at__lt=timezone.now() - KEPT_FOR).delete()
        while True:
            # Committed before the view runs, so that a crash leaves an unknown outcome and never a second filing.
            submission, first = Submission.objects.get_or_create(fingerprint=fingerprint)
            if first:
                sending = request.sending  # type: ignore[attr-defined]
                sending.submission, sending.content, sending.anonymous = submission, content, request.user.is_anonymous
                return None
            if submission.answered_at or timezone.now() - submission.sent_at > timedelta(seconds=SECONDS_TO_WAIT):
                return _answer_again(request, submission, content)
            time.sleep(0.2)


def _answer_again(request: HttpRequest, submission: Submission, content: str) -> HttpResponse:
    page = unsealed(submission.answer, content)
    if page and submission.answered_at and timezone.now() - submission.answered_at <= PAGE_SHOWN_AGAIN_FOR:
        return page
    if page or submission.led_to:
        messages.info(request, _SENT_TWICE)
    else:
        messages.warning(request, _OUTCOME_UNKNOWN)
    return HttpResponseRedirect(submission.led_to or "/")
