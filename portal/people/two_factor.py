"""Codes from an authenticator app: who must use them, and how their secrets are kept."""

from base64 import urlsafe_b64encode
from typing import Any
from urllib.parse import urlencode

from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from cryptography.fernet import Fernet, MultiFernet
from django.conf import settings
from django.contrib.auth import update_session_auth_hash
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.crypto import salted_hmac

from portal.people.models import User
from portal.people.sessions import end_sessions

PROVEN = "two_factor_user"


def _cipher() -> MultiFernet:
    keys = (
        salted_hmac("two-factor secrets", "", secret=secret, algorithm="sha256").digest()
        for secret in (settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS)
    )
    return MultiFernet([Fernet(urlsafe_b64encode(key)) for key in keys])


class EncryptingAdapter(DefaultMFAAdapter):
    """A copy of the database alone then yields no codes."""

    def encrypt(self, text: str) -> str:
        return _cipher().encrypt(text.encode()).decode()

    def decrypt(self, encrypted_text: str) -> str:
        return _cipher().decrypt(encrypted_text).decode()


def is_enrolled(user: Any) -> bool:
    return bool(Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).exists())


def demand_second_factor(request: HttpRequest) -> HttpResponse | None:
    """Where to send a session that has not shown a code."""
    if request.session.get(PROVEN) == request.user.pk:
        return None
    route = "mfa_reauthenticate" if is_enrolled(request.user) else "mfa_activate_totp"
    query = f"?{urlencode({'next': request.get_full_path()})}" if route == "mfa_reauthenticate" else ""
    return redirect(reverse(route) + query)


def note_code_shown(*, request: HttpRequest, user: User, **_: Any) -> None:
    request.session[PROVEN] = user.pk


def end_other_sessions(*, request: HttpRequest, user: User, authenticator: Authenticator, **_: Any) -> None:
    """Turning codes on or off ends the sessions that began under the old rule."""
    if authenticator.type != Authenticator.Type.TOTP:
        return
    end_sessions(user_id=user.pk)
    user.refresh_from_db(fields=["sessions_ended"])
    update_session_auth_hash(request, user)
    request.session[PROVEN] = user.pk if is_enrolled(user) else None


@transaction.atomic
def reset_two_factor(*, user: User) -> None:
    """For one who has lost both the app and the recovery codes."""
    Authenticator.objects.filter(user=user).delete()
    end_sessions(user_id=user.pk)
