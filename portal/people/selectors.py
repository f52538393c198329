from allauth.mfa.models import Authenticator
from django.db.models import Exists, OuterRef, QuerySet

from billing.accounts.models import Account
from portal.people.models import ApiToken, Membership, User
from portal.people.roles import Right


def memberships_of(user: User) -> list[Membership]:
    """Each has `only_retail`: the tenant is a business customer."""
    accounts = Account.objects.filter(carrier=OuterRef("carrier"))
    only_retail = Exists(accounts.filter(retail=True)) & ~Exists(accounts.filter(retail=False))
    return list(user.memberships.select_related("carrier__security").annotate(only_retail=only_retail))


def with_two_factor(memberships: QuerySet[Membership]) -> QuerySet[Membership]:
    apps = Authenticator.objects.filter(user=OuterRef("user"), type=Authenticator.Type.TOTP)
    return memberships.select_related("user").annotate(two_factor=Exists(apps))


def revocable_tokens(membership: Membership) -> QuerySet[ApiToken]:
    """A member's own. For an administrator, all of the carrier's."""
    tokens = ApiToken.objects.of(membership.carrier).select_related("membership__user")
    return tokens if Right.MANAGING in membership.rights else tokens.filter(membership=membership)
