"""The only way for a carrier's people to get in."""

import secrets
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Q
from django.urls import reverse

from billing.accounts.models import Carrier
from billing.common.refusals import RefusedError
from portal.notices.tasks import send_notices
from portal.people.members import lock_members
from portal.people.models import Invitation, Membership, User
from portal.people.roles import Role
from portal.people.tokens import hashed

OPEN_FOR = timedelta(days=7)
MOST_OPEN = 50


@transaction.atomic
def invite(
    *, carrier: Carrier, email: str, role: str, by: str, now: datetime, inviter: Membership | None = None
) -> Invitation:
    """Inviting an address again replaces its link. Nothing tells the inviter whether it already has a login."""
    email = email.lower()
    lock_members(carrier)
    if carrier.memberships.filter(user__email=email).exists():
        raise RefusedError(f"{email} is already a member.", field="email")
    carrier.invitations.filter(email=email).delete()
    if carrier.invitations.filter(expires_at__gt=now).count() >= MOST_OPEN:
        raise RefusedError(f"{MOST_OPEN} invitations are open, which is the limit. Withdraw some first.")
    secret = secrets.token_urlsafe(32)
    invitation = carrier.invitations.create(
        email=email, role=role, sha256=hashed(secret), sent_by=by, inviter=inviter, expires_at=now + OPEN_FOR
    )
    context = {"invitation": invitation, "link": reverse("invitation", args=[secret])}
    send_notices("invitation", context, recipients=[email], private=True)
    return invitation


def open_invitation(secret: str, now: datetime) -> Invitation | None:
    vouched_for = Q(inviter=None) | Q(inviter__role=Role.ADMINISTRATOR, inviter__user__is_active=True)
    usable = Invitation.objects.filter(vouched_for, expires_at__gt=now)
    return usable.filter(sha256=hashed(secret)).select_related("carrier").first()


@transaction.atomic
def accept(*, invitation: Invitation, user: User | None = None, password: str | None = None) -> Membership:
    """By the signed-in owner of the address, or by a newcomer with a password. It never sets an existing password."""
    lock_members(invitation.carrier)
    if not Invitation.objects.filter(pk=invitation.pk).exists():
        raise RefusedError("This invitation has been used or withdrawn.")
    owner = User.objects.filter(email=invitation.email).first()
    if owner != user:
        raise RefusedError(f"Sign in as {invitation.email} to accept this invitation.")
    user = owner or User.objects.create_user(invitation.email, password)
    membership, _ = user.memberships.get_or_create(carrier=invitation.carrier, defaults={"role": invitation.role})
    invitation.delete()
    return membership
