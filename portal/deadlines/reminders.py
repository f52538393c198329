"""One digest a day at most, of the deadlines that have come within someone's lead times."""

import logging
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import lru_cache, partial

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from portal.deadlines.carriers import carrier_deadlines
from portal.deadlines.kinds import Deadline, with_links_for
from portal.deadlines.models import Owner, ReminderPreference, SentReminder, owned_by
from portal.deadlines.preferences import Choices, choices_of
from portal.deadlines.staff import Office
from portal.notices.tasks import send_notices
from portal.people.models import Membership, User
from tariffs.errors import TariffError

logger = logging.getLogger(__name__)

FIRST_HOUR = 7
"""By then the day has begun in every American tariff, so the day's one digest misses nothing."""
OVERDUE = -1
STALE_AFTER_DAYS = 14
MOST_IN_A_DIGEST = 50


def send_reminders() -> None:
    """Safe to repeat, and to run twice at once."""
    now = timezone.localtime()
    if now.hour < FIRST_HOUR:
        return
    today = now.date()
    for owner, deadlines in _readers(today):
        choices = choices_of(owner)
        if not (choices.enabled and choices.kinds):
            continue
        try:
            _remind(owner, _within_reach(deadlines(), choices), today)
        except TariffError as error:
            logger.warning("Reminders of %s wait for a tariff: %s", owner, error)
        except Exception:
            # The order is the same on every sweep, so those after this one would never be reminded.
            logger.exception("Reminders of %s failed", owner)
    SentReminder.objects.filter(day__lt=today - timedelta(days=2 * STALE_AFTER_DAYS)).delete()


def _readers(today: date) -> Iterator[tuple[Owner, Callable[[], list[Deadline]]]]:
    """Everyone who has had no digest today."""
    done = {"reminderpreference__last_digest__gte": today}
    members = Membership.objects.filter(user__is_active=True).exclude(**done).order_by("carrier_id", "pk")
    of_carrier = lru_cache(maxsize=1)(carrier_deadlines)

    def of_member(member: Membership) -> list[Deadline]:
        return with_links_for(member.rights, of_carrier(member.carrier))

    for member in members.select_related("user", "carrier", "reminderpreference"):
        yield member, partial(of_member, member)
    office = Office()
    for user in User.objects.filter(is_active=True, is_staff=True).exclude(**done).select_related("reminderpreference"):
        yield user, partial(office.deadlines_for, user)


def _within_reach(deadlines: list[Deadline], choices: Choices) -> list[tuple[Deadline, int]]:
    """Each with the shortest lead time that it has reached. Longer ones that were missed are not made up for."""
    return [
        (each, min(days for days in (*choices.days_before, OVERDUE) if days >= each.days_left))
        for each in deadlines
        if each.kind in choices.kinds and -STALE_AFTER_DAYS <= each.days_left <= max(choices.days_before)
    ]


def _remind(owner: Owner, reached: list[tuple[Deadline, int]], today: date) -> None:
    if not _unsent(owner, reached):
        return
    with transaction.atomic():
        # The lock makes a second worker wait for this digest, and a removal wait for it too.
        still = type(owner).objects.filter(pk=owner.pk).select_for_update(no_key=True)
        if still.first() is None or not (fresh := _unsent(owner, reached)):
            return
        preference, _ = ReminderPreference.objects.get_or_create(**owned_by(owner))
        if preference.last_digest and preference.last_digest >= today:
            return
        preference.last_digest = today
        preference.save(update_fields=["last_digest"])
        SentReminder.objects.bulk_create(
            SentReminder(preference=preference, key=each.key, day=each.day, days_before=days) for each, days in fresh
        )
        _write_digest(owner, [each for each, _ in fresh])


def _unsent(owner: Owner, reached: list[tuple[Deadline, int]]) -> list[tuple[Deadline, int]]:
    if not reached:
        return []
    sent = SentReminder.objects.filter(**{f"preference__{name}": value for name, value in owned_by(owner).items()})
    shortest = {
        (key, day): days for key, day, days in sent.order_by("-days_before").values_list("key", "day", "days_before")
    }
    return [(each, days) for each, days in reached if days < shortest.get((each.key, each.day), days + 1)]


def _write_digest(owner: Owner, deadlines: list[Deadline]) -> None:
    member = owner if isinstance(owner, Membership) else None
    context = {
        "carrier": member and member.carrier,
        "count": len(deadlines),
        "overdue": sum(each.overdue for each in deadlines),
        "deadlines": deadlines[:MOST_IN_A_DIGEST],
        "more": max(0, len(deadlines) - MOST_IN_A_DIGEST),
        "list_url": reverse("deadlines" if member else "admin:index"),
        "settings_url": reverse("reminders" if member else "admin:deadlines_reminderpreference_changelist"),
    }
    recipient = owner.user.email if isinstance(owner, Membership) else owner.email
    send_notices("deadline_digest", context, recipients=[recipient])
