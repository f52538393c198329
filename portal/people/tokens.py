"""API tokens. Only a hash is kept: a token is 256 random bits, so a fast hash is safe."""

import hashlib
import secrets
from datetime import datetime, timedelta

from django.db.models import CharField
from django.utils import timezone

from billing.common.precompiled import Precompiled, Slot
from billing.common.refusals import RefusedError
from portal.people.models import ApiToken, Membership

MOST_TOKENS = 50
_USE_NOTED_EVERY = timedelta(hours=1)
_WITH_MEMBER = Precompiled(
    lambda: ApiToken.objects.filter(sha256=Slot("sha256", CharField())).select_related(
        "membership__user", "membership__carrier"
    )
)


def hashed(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def issue_token(*, membership: Membership, name: str = "", expires_at: datetime | None = None) -> str:
    token = f"mp_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(
        membership=membership,
        sha256=hashed(token),
        starts_with=token[:8],
        name=name,
        expires_at=expires_at,
        made_by=membership.token,
    )
    return token


def request_token(*, membership: Membership, name: str, days: int | None, now: datetime) -> tuple[ApiToken, str]:
    """A member asks for one. One that a token asks for ends with that token, at the latest."""
    if membership.tokens.count() >= MOST_TOKENS:
        raise RefusedError(f"You have {MOST_TOKENS} tokens, which is the limit. Revoke one first.")
    ends = [now + timedelta(days=days) if days else None, membership.token.expires_at if membership.token else None]
    secret = issue_token(membership=membership, name=name, expires_at=min(filter(None, ends), default=None))
    return membership.tokens.get(sha256=hashed(secret)), secret


def membership_for(token: str) -> Membership | None:
    now = timezone.now()
    found: ApiToken | None = next(iter(_WITH_MEMBER.rows(sha256=hashed(token))), None)
    if found is None:
        return None
    if not found.membership.user.is_active or (found.expires_at and found.expires_at <= now):
        return None
    if found.used_at is None or now - found.used_at > _USE_NOTED_EVERY:
        ApiToken.objects.filter(pk=found.pk).update(used_at=now)
    found.membership.token = found
    return found.membership
