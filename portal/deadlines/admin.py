from typing import Any, cast

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from billing.common.staff import FormPages, ReadOnly
from portal.deadlines.forms import settings_page
from portal.deadlines.models import ReminderPreference
from portal.deadlines.staff import kinds_seen_by
from portal.people.models import User


@admin.register(ReminderPreference)
class OwnRemindersAdmin(ReadOnly, FormPages[ReminderPreference]):
    """Each of the staff sets their own, with no permission, and sees nobody else's."""

    def get_queryset(self, request: HttpRequest) -> QuerySet[ReminderPreference]:
        return ReminderPreference.objects.none()

    def get_model_perms(self, request: HttpRequest) -> dict[str, bool]:
        return {}  # Reached from the home page.

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        user = cast(User, request.user)
        if (context := settings_page(request, user, kinds_seen_by(user))) is None:
            return redirect(request.path)
        return self.page(request, "admin/own_reminders.html", "My reminders and calendar", None, context)
