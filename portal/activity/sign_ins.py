"""Logs sign-ins, and changes to how a user signs in, for each carrier that the user acts for."""

from typing import Any

from allauth.mfa.signals import authentication_failed, authenticator_reset
from django.contrib.auth.models import Group
from django.contrib.auth.signals import user_logged_in, user_logged_out, user_login_failed
from django.db.models.signals import m2m_changed
from django.dispatch import receiver

from portal.activity import log
from portal.activity.models import LogKind
from portal.people.models import User


def _of_user(kind: LogKind, what: str, user: User) -> None:
    log.write(kind, what, who=user.email, carrier_ids=user.memberships.values_list("carrier", flat=True))


@receiver(user_logged_in)
def signed_in(*, user: User, **_: Any) -> None:
    _of_user(LogKind.SIGN_IN, "Signed in", user)


@receiver(user_logged_out)
def signed_out(*, user: User | None, **_: Any) -> None:
    if user:
        _of_user(LogKind.SIGN_OUT, "Signed out", user)


@receiver(user_login_failed)
def wrong_password(*, credentials: dict[str, str], **_: Any) -> None:
    if user := User.objects.filter(email=credentials.get("email", "").lower()).first():
        _of_user(LogKind.FAILED_SIGN_IN, "Gave a wrong password", user)
    else:  # What was typed is left out: it is sometimes a password.
        log.write(LogKind.FAILED_SIGN_IN, "Gave an address that has no login", carrier_ids=[])


@receiver(authentication_failed)
def wrong_code(*, user: User, **_: Any) -> None:
    _of_user(LogKind.FAILED_SIGN_IN, "Gave a wrong two-step code", user)


@receiver(authenticator_reset)
def new_recovery_codes(*, user: User, **_: Any) -> None:
    _of_user(LogKind.ACCESS, "Replaced the recovery codes", user)


def permissions_changed(*, instance: Any, action: str, model: Any, pk_set: set[int] | None, **_: Any) -> None:
    if action in ("post_add", "post_remove") and pk_set and log.current_request.get():
        names = ", ".join(map(str, model.objects.filter(pk__in=pk_set)))
        verb = "Gave to" if action == "post_add" else "Took from"
        log.write(LogKind.ACCESS, f"{verb} {instance}: {names}", carrier_ids=[], details=names)


for _grants in (User.groups, User.user_permissions, Group.permissions):
    m2m_changed.connect(permissions_changed, _grants.through)
