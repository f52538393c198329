from collections.abc import Callable
from typing import Any, cast

from django.conf import settings
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.api.base import REFUSED, CentsAsDollars, DayInput, Input
from portal.api.rows import PlannedSerializer
from portal.deadlines import feeds, preferences
from portal.deadlines.carriers import remembered_deadlines
from portal.deadlines.kinds import CarrierKind, Deadline
from portal.deadlines.lists import SEARCH
from portal.memory.carriers import memory_for
from portal.pages.list_filters import LONGEST_SEARCH
from portal.people.models import Membership
from portal.people.roles import Right

_TOPICS = [topic.value for topic in preferences.NOTICE_TOPICS]


@extend_schema_field({"type": "string", "enum": CarrierKind.values}, component_name="DeadlineKind")
class KindField(serializers.ChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(CarrierKind.values, **options)


@extend_schema_field({"type": "string", "enum": _TOPICS}, component_name="NoticeTopic")
class TopicField(serializers.ChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(_TOPICS, **options)


class DeadlineSerializer(PlannedSerializer[Any]):
    key = serializers.CharField(help_text="Stays the same when the date moves.")
    kind = KindField()
    what = serializers.CharField()
    note = serializers.CharField(allow_blank=True)
    account = serializers.IntegerField(source="account.pk")
    account_number = serializers.CharField(source="account.number")
    date = serializers.DateField(source="day", help_text="In the account's time zone.")
    days_left = serializers.IntegerField(help_text="Negative once it is overdue.")
    overdue = serializers.BooleanField()
    amount = CentsAsDollars(source="cents", allow_null=True)
    section = serializers.CharField(allow_blank=True, help_text="Of the tariff.")
    url = serializers.SerializerMethodField(help_text="The portal's page on which to act.")

    def get_url(self, deadline: Deadline) -> str:
        return settings.SITE_URL + deadline.url


_TESTS: dict[str, Callable[[Any, Any], bool]] = {
    "account": lambda deadline, pk: deadline.account.pk == pk,
    "kind": lambda deadline, kinds: not kinds or deadline.kind in kinds,
    "overdue": lambda deadline, wanted: deadline.overdue == wanted,
    "date_from": lambda deadline, day: deadline.day >= day,
    "date_to": lambda deadline, day: deadline.day <= day,
}


class DeadlineQuery(serializers.Serializer[Any]):
    account = serializers.IntegerField(required=False, min_value=1)
    kind = serializers.ListField(child=KindField(), required=False, help_text="Repeat it for several.")
    overdue = serializers.BooleanField(required=False)
    date_from = DayInput(required=False)
    date_to = DayInput(required=False)
    search = serializers.CharField(required=False, allow_blank=True, max_length=LONGEST_SEARCH)
    ordering = serializers.ChoiceField(
        ["date", "-date", "amount", "-amount"], required=False, help_text="By default, the most overdue first."
    )

    def narrowed(self, deadlines: list[Deadline]) -> list[Deadline]:
        asked = self.validated_data
        kept = list(SEARCH.narrow(deadlines, asked.get("search", "")))
        for name, value in asked.items():
            if test := _TESTS.get(name):
                kept = [each for each in kept if test(each, value)]
        if order := asked.get("ordering"):
            kept.sort(key=lambda each: each.day if "date" in order else each.cents or 0, reverse=order[0] == "-")
        return kept


class RemindersSerializer(Input):
    enabled = serializers.BooleanField(help_text="Whether reminders are mailed at all.")
    kinds = serializers.ListField(child=KindField())
    days_before = serializers.ListField(
        child=serializers.IntegerField(min_value=0, max_value=preferences.MOST_DAYS_BEFORE),
        min_length=1,
        max_length=preferences.MOST_REMINDERS,
    )
    notices = serializers.ListField(child=TopicField(), help_text="Other mail: new bills, steps of orders and so on.")


class CalendarFeedSerializer(serializers.Serializer[Any]):
    active = serializers.BooleanField()
    created_at = serializers.DateTimeField(allow_null=True)


class NewCalendarFeedSerializer(serializers.Serializer[Any]):
    url = serializers.CharField(help_text="Given only this once. Whoever has it can read the calendar.")


class DeadlineViewSet(viewsets.GenericViewSet[Any]):
    """Everything that is due across the carrier's accounts, and the member's own reminders and calendar feed."""

    serializer_class = DeadlineSerializer
    filter_backends = ()
    right_to_read = right_to_change = Right.PERSONAL

    @property
    def member(self) -> Membership:
        return cast(Membership, self.request.auth)

    @extend_schema(parameters=[DeadlineQuery], responses={200: DeadlineSerializer(many=True), 400: REFUSED})
    def list(self, request: Request) -> Response:
        # A plain dict, since a form's missing boolean would be read as false.
        given = {name: value for name, value in request.query_params.items() if value}
        kinds = [kind for kind in request.query_params.getlist("kind") if kind]
        query = DeadlineQuery(data={**given, "kind": kinds})
        query.is_valid(raise_exception=True)
        deadlines = remembered_deadlines(memory_for(request, self.member.carrier), self.member.rights)
        page = self.paginate_queryset(query.narrowed(deadlines))
        return self.get_paginated_response(DeadlineSerializer(page, many=True).data)

    @extend_schema(responses=RemindersSerializer)
    @action(detail=False)
    def reminders(self, request: Request) -> Response:
        """The mail that this member gets."""
        return Response(RemindersSerializer(preferences.choices_of(self.member)).data)

    @extend_schema(request=RemindersSerializer, responses={200: RemindersSerializer, 400: REFUSED})
    @reminders.mapping.patch
    def change_reminders(self, request: Request) -> Response:
        """What is left out stays as it is."""
        entered = RemindersSerializer(data=request.data, partial=True)
        entered.is_valid(raise_exception=True)
        choices = vars(preferences.choices_of(self.member)) | entered.validated_data
        return Response(RemindersSerializer(preferences.choose(owner=self.member, **choices)).data)

    @extend_schema(responses=CalendarFeedSerializer)
    @action(detail=False)
    def feed(self, request: Request) -> Response:
        """Whether this member has a calendar feed."""
        feed = feeds.feed_of(self.member)
        return Response(CalendarFeedSerializer({"active": bool(feed), "created_at": feed and feed.created_at}).data)

    @extend_schema(request=None, responses={201: NewCalendarFeedSerializer})
    @feed.mapping.post
    def issue_feed(self, request: Request) -> Response:
        """Makes the feed's address. Any earlier one stops working."""
        return Response({"url": feeds.feed_url(feeds.issue_feed(owner=self.member))}, status=201)

    @extend_schema(responses={204: None})
    @feed.mapping.delete
    def revoke_feed(self, request: Request) -> Response:
        feeds.revoke_feed(owner=self.member)
        return Response(status=204)
