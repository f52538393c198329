import hashlib
import secrets

from portal.people.models import ApiToken, Membership


def _hashed(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def issue_token(*, membership: Membership) -> str:
    token = f"mp_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(membership=membership, sha256=_hashed(token), starts_with=token[:8])
    return token


def membership_for(token: str) -> Membership | None:
    memberships = Membership.objects.filter(tokens__sha256=_hashed(token), user__is_active=True)
    return memberships.select_related("user", "carrier").first()
