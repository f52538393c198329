"""What a carrier's administrator does to its members."""

from django.db import transaction
from django.db.models import QuerySet

from billing.accounts.models import Carrier
from billing.common.refusals import RefusedError
from portal.people.models import CarrierSecurity, Membership
from portal.people.roles import Role


def lock_members(carrier: Carrier) -> None:
    Carrier.objects.select_for_update(no_key=True).get(pk=carrier.pk)


def administrators_of(carrier: Carrier) -> QuerySet[Membership]:
    return carrier.memberships.filter(role=Role.ADMINISTRATOR, user__is_active=True)


def _keep_an_administrator(leaving: Membership) -> None:
    lock_members(leaving.carrier)
    if list(administrators_of(leaving.carrier)) == [leaving]:
        raise RefusedError(f"{leaving.user} is the only administrator. Make another member one first.")


@transaction.atomic
def change_role(*, membership: Membership, role: str) -> None:
    if role != Role.ADMINISTRATOR:
        _keep_an_administrator(membership)
        membership.invitations_sent.all().delete()
    membership.role = role
    membership.save(update_fields=["role"])


@transaction.atomic
def remove_member(*, membership: Membership) -> None:
    """Their tokens, feed and open invitations go with the membership, and their sessions end."""
    _keep_an_administrator(membership)
    membership.delete()


def require_two_factor(*, carrier: Carrier, required: bool) -> None:
    CarrierSecurity.objects.update_or_create(carrier=carrier, defaults={"requires_two_factor": required})
