from allauth.mfa.models import Authenticator
from django.db.models import BooleanField, Exists, OuterRef, QuerySet
from django.db.models.expressions import RawSQL

from billing.common.precompiled import Precompiled, Slot
from portal.people.models import ApiToken, Membership, User
from portal.people.roles import Right

_ONLY_RETAIL = """SELECT COUNT(*) > 0 AND COUNT(*) = COUNT(*) FILTER (WHERE retail)
    FROM accounts_account WHERE carrier_id = people_membership.carrier_id"""
_MEMBERSHIPS = Precompiled(
    lambda: (
        Membership.objects.filter(user=Slot("user"))
        .select_related("carrier__security")
        .annotate(only_retail=RawSQL(_ONLY_RETAIL, (), output_field=BooleanField()))
    )
)


def memberships_of(user: User) -> list[Membership]:
    """Each has `only_retail`: the tenant is a business customer."""
    return _MEMBERSHIPS.rows(user=user.pk)


def with_two_factor(memberships: QuerySet[Membership]) -> QuerySet[Membership]:
    apps = Authenticator.objects.filter(user=OuterRef("user"), type=Authenticator.Type.TOTP)
    return memberships.select_related("user").annotate(two_factor=Exists(apps))


def revocable_tokens(membership: Membership) -> QuerySet[ApiToken]:
    """A member's own. For an administrator, all of the carrier's."""
    tokens = ApiToken.objects.of(membership.carrier).select_related("membership__user")
    return tokens if Right.MANAGING in membership.rights else tokens.filter(membership=membership)
