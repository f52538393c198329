"""What mail each person wants."""

from collections.abc import Collection
from dataclasses import dataclass

from billing.accounts.models import Carrier
from billing.common.refusals import RefusedError
from portal.deadlines.kinds import KINDS_BY_RIGHT, CarrierKind, StaffKind
from portal.deadlines.models import Owner, ReminderPreference, owned_by
from portal.people.models import Membership
from portal.people.roles import Right

USUAL_DAYS_BEFORE = [7, 1]
MOST_DAYS_BEFORE = 90
MOST_REMINDERS = 5
NOTICE_TOPICS = {
    Right.BILLING: "Bills, payments, reports, disputes and outage claims",
    Right.ORDERING: "Orders and billing name requests",
}


@dataclass(frozen=True)
class Choices:
    enabled: bool
    kinds: list[str]
    days_before: list[int]
    notices: list[str]


def _usual(owner: Owner) -> Choices:
    if not isinstance(owner, Membership):
        return Choices(True, list(StaffKind.values), USUAL_DAYS_BEFORE, [])
    wanted = {kind for right in owner.rights for kind in KINDS_BY_RIGHT.get(right, ())}
    kinds = [kind.value for kind in CarrierKind if kind in wanted]
    return Choices(True, kinds, USUAL_DAYS_BEFORE, [topic.value for topic in NOTICE_TOPICS if topic in owner.rights])


def choices_of(owner: Owner) -> Choices:
    usual, stored = _usual(owner), getattr(owner, "reminderpreference", None)
    if stored is None:
        return usual
    return Choices(
        stored.enabled,
        usual.kinds if stored.kinds is None else stored.kinds,
        usual.days_before if stored.days_before is None else stored.days_before,
        usual.notices if stored.notices is None else stored.notices,
    )


def choose(
    *, owner: Owner, enabled: bool, kinds: Collection[str], days_before: Collection[int], notices: Collection[str] = ()
) -> Choices:
    days = sorted(set(days_before), reverse=True)
    if not 1 <= len(days) <= MOST_REMINDERS or not 0 <= days[-1] <= days[0] <= MOST_DAYS_BEFORE:
        asking = f"Give from 1 to {MOST_REMINDERS} numbers of days, each from 0 to {MOST_DAYS_BEFORE}."
        raise RefusedError(asking, field="days_before")
    known = CarrierKind.values if isinstance(owner, Membership) else StaffKind.values
    chosen = Choices(
        enabled,
        [kind for kind in known if kind in kinds],
        days,
        [each.value for each in NOTICE_TOPICS if each in notices],
    )
    usual = _usual(owner)
    own = {name: None if value == getattr(usual, name) else value for name, value in vars(chosen).items()}
    ReminderPreference.objects.update_or_create(defaults=own | {"enabled": enabled}, **owned_by(owner))
    return chosen


def members_who_take(carrier: Carrier, topics: Collection[Right]) -> list[str]:
    """The addresses of the active members who want notices on any of those topics."""
    members = carrier.memberships.filter(user__is_active=True).select_related("user", "reminderpreference")
    return [each.user.email for each in members if set(topics) & set(choices_of(each).notices)]
