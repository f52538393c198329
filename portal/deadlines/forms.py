"""The page on which a member, or one of the staff, sets their own reminders and feed."""

import re
from collections.abc import Sequence
from typing import Any, cast

from django import forms
from django.contrib import messages
from django.http import HttpRequest

from billing.common.refusals import RefusedError
from portal.deadlines import feeds
from portal.deadlines.kinds import CarrierKind, StaffKind
from portal.deadlines.models import Owner
from portal.deadlines.preferences import MOST_REMINDERS, NOTICE_TOPICS, choices_of, choose
from portal.people.models import Membership


class RemindersForm(forms.Form):
    enabled = forms.BooleanField(required=False, label="Email me reminders")
    days_before = forms.CharField(
        max_length=60,
        label="Days before a deadline",
        help_text=f"Up to {MOST_REMINDERS} numbers, such as 14, 7, 1. Use 0 for the day itself.",
    )
    kinds = forms.MultipleChoiceField(required=False, label="Remind me of", widget=forms.CheckboxSelectMultiple)
    notices = forms.MultipleChoiceField(
        required=False,
        label="Also email me when something happens to",
        choices=[(topic.value, label) for topic, label in NOTICE_TOPICS.items()],
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, data: Any, *, owner: Owner, kinds: Sequence[CarrierKind | StaffKind]) -> None:
        self.owner, now = owner, choices_of(owner)
        super().__init__(data, initial=vars(now) | {"days_before": ", ".join(map(str, now.days_before))})
        cast(forms.ChoiceField, self.fields["kinds"]).choices = [(kind.value, kind.label) for kind in kinds]
        self._not_offered = [kind for kind in now.kinds if kind not in kinds]
        if not isinstance(owner, Membership):
            del self.fields["notices"]

    def clean_days_before(self) -> list[int]:
        numbers = re.findall(r"[^\s,;]+", self.cleaned_data["days_before"])
        if not all(each.isdecimal() for each in numbers):
            raise forms.ValidationError("Give whole numbers with commas between them, such as 14, 7, 1.")
        return [int(each) for each in numbers]

    def saved(self) -> bool:
        if self.is_valid():
            kinds = [*self.cleaned_data["kinds"], *self._not_offered]
            try:
                choose(owner=self.owner, **(self.cleaned_data | {"kinds": kinds}))
            except RefusedError as refusal:
                refusal.add_to(self)
        return self.is_valid()


def settings_page(
    request: HttpRequest, owner: Owner, kinds: Sequence[CarrierKind | StaffKind]
) -> dict[str, Any] | None:
    """What the page shows, or None if a redirect should follow what was posted."""
    posted = request.POST if request.method == "POST" else None
    new_address = ""
    if posted and posted.get("feed") == "issue":
        # Shown in this very answer, since a redirect would have to keep it somewhere.
        new_address, posted = feeds.feed_url(feeds.issue_feed(owner=owner)), None
    if posted and posted.get("feed") == "revoke":
        feeds.revoke_feed(owner=owner)
        messages.success(request, "The calendar feed is revoked. Its address no longer works.")
        return None
    form = RemindersForm(posted, owner=owner, kinds=kinds)
    if form.saved():
        messages.success(request, "Your reminders are saved.")
        return None
    return {"form": form, "feed": feeds.feed_of(owner), "new_address": new_address}
