"""A private calendar. Whoever has its address can read it, since a calendar program cannot sign in."""

import secrets
from urllib.parse import urlsplit

from django.conf import settings
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from icalendar import Calendar, Event, vText

from portal.deadlines.carriers import member_deadlines
from portal.deadlines.kinds import Deadline
from portal.deadlines.models import CalendarFeed, Owner, owned_by
from portal.deadlines.staff import staff_deadlines
from portal.people.models import Membership
from portal.people.tokens import hashed
from tariffs.rules.calendar import ONE_DAY
from tariffs.rules.money import format_money


class _Text(vText):
    def to_ical(self) -> bytes:
        # The library turns a backslash before a capital N into a line break.
        return b"N".join(vText(part).to_ical() for part in self.split("N"))


def issue_feed(*, owner: Owner) -> str:
    """Returns the token of its address. The address before it stops working."""
    token = secrets.token_urlsafe(32)
    fields = {"sha256": hashed(token), "created_at": timezone.now()}
    CalendarFeed.objects.update_or_create(defaults=fields, **owned_by(owner))
    return token


def revoke_feed(*, owner: Owner) -> None:
    CalendarFeed.objects.filter(**owned_by(owner)).delete()


def feed_of(owner: Owner) -> CalendarFeed | None:
    return CalendarFeed.objects.filter(**owned_by(owner)).first()


def feed_url(token: str) -> str:
    return settings.SITE_URL + reverse("calendar-feed", args=[token])


def owner_of(token: str) -> Owner | None:
    active = Q(membership__user__is_active=True) | Q(user__is_active=True, user__is_staff=True)
    feeds = CalendarFeed.objects.filter(active, sha256=hashed(token))
    feed = feeds.select_related("membership__carrier", "user").first()
    return feed.owner if feed else None


def calendar_of(owner: Owner) -> bytes:
    if isinstance(owner, Membership):
        name, deadlines = f"Deadlines of {owner.carrier}", member_deadlines(owner)
    else:
        name, deadlines = "Deadlines of the billing office", staff_deadlines(owner)
    calendar = Calendar()
    calendar.add("prodid", "-//Meetpoint//Deadlines//EN")
    calendar.add("version", "2.0")
    calendar.add("name", _Text(_one_line(name)))
    calendar.add("x-wr-calname", _Text(_one_line(name)))
    calendar.add("x-published-ttl", "PT4H")
    for deadline in deadlines:
        calendar.add_component(_event(deadline))
    return bytes(calendar.to_ical())


def _event(deadline: Deadline) -> Event:
    url = settings.SITE_URL + deadline.url
    summary = f"{'Overdue: ' * deadline.overdue}{deadline.what}{f' ({deadline.account})' if deadline.account else ''}"
    details = (
        "" if deadline.cents is None else format_money(deadline.cents),
        deadline.note,
        deadline.section and f"Tariff § {deadline.section}",
        url,
    )
    event = Event()
    event.add("uid", f"{deadline.key}@{urlsplit(settings.SITE_URL).hostname}")
    event.add("dtstamp", timezone.now())
    event.add("dtstart", deadline.day)
    event.add("dtend", deadline.day + ONE_DAY)
    event.add("summary", _Text(_one_line(summary)))
    event.add("description", _Text("\n".join(_one_line(each) for each in details if each)))
    event.add("url", url)
    event.add("transp", "TRANSPARENT")
    return event


def _one_line(text: str) -> str:
    """The format has no way to write a control character."""
    return "".join(each if each.isprintable() else " " for each in text)
