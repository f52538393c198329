"""Deadlines, reminders and calendar feeds."""

from django.contrib.auth.models import Permission

from portal.deadlines.carriers import carrier_deadlines
from portal.deadlines.feeds import feed_of, issue_feed
from portal.deadlines.models import ReminderPreference
from portal.deadlines.preferences import choose
from portal.people.models import User


def personal_records(membership):
    """A preference and a feed for the member, and the token that the `calendar-feed` route takes."""
    choose(owner=membership, enabled=True, kinds=["payment"], days_before=[3], notices=["billing", "ordering"])
    token = issue_feed(owner=membership)
    return [ReminderPreference.objects.get(membership=membership), feed_of(membership)], token


def due(account, *kinds):
    """The day, words and cents of the carrier's deadlines of those kinds."""
    return [(str(each.day), each.what, each.cents) for each in carrier_deadlines(account.carrier) if each.kind in kinds]


def clerk(*permissions):
    user = User.objects.create_user("clerk@example.com", is_staff=True)
    user.user_permissions.set(Permission.objects.filter(codename__in=permissions))
    return user
