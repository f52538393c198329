"""Carries out a request once for each Idempotency-Key."""

import hashlib
from collections.abc import Callable
from datetime import timedelta

from django.db import transaction
from django.http import HttpResponse
from django.utils import timezone
from rest_framework.exceptions import APIException

from portal.models import KeyedRequest
from portal.people.models import Membership
from portal.replays import sealed, unsealed

KEPT_FOR_HOURS = 24
REPLAYED_HEADER = "Idempotent-Replayed"


class KeyReusedError(APIException):
    status_code = 422
    default_detail = "This Idempotency-Key was used for another request. Nothing changed. Send this one with a new key."


class AnswerSealedError(APIException):
    status_code = 409


def _sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def answer_once(
    act: Callable[[], HttpResponse], *, membership: Membership, key: str, content: str, secret: str
) -> HttpResponse:
    """The change and its answer are committed together, so a crash leaves both or neither."""
    KeyedRequest.objects.filter(sent_at__lt=timezone.now() - timedelta(hours=KEPT_FOR_HOURS)).delete()
    fingerprint, secret = _sha256(ascii((key, content))), ascii((membership.pk, key, secret))
    with transaction.atomic():
        # A twin waits here, on the unique index or SQLite's write lock, until the first commits or is rolled back.
        request, first = KeyedRequest.objects.get_or_create(
            membership=membership, key_sha256=_sha256(key), defaults={"fingerprint": fingerprint}
        )
        if first:
            response = act()
            if response.status_code >= 500 or response.status_code == 429:
                transaction.set_rollback(True)
            else:
                answer = {"status": response.status_code, "answer": sealed(response, secret)}
                KeyedRequest.objects.filter(pk=request.pk).update(**answer)
            return response
    if request.fingerprint != fingerprint:
        raise KeyReusedError
    if (replay := unsealed(request.answer, secret)) is None:
        raise AnswerSealedError(
            f"This request was already answered with status {request.status}, and is not carried out again. "
            "Only the token that first sent it can read that answer."
        )
    replay[REPLAYED_HEADER] = "true"
    return replay
