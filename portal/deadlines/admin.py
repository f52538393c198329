from typing import Any, cast

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import URLPattern, path

from billing.common.staff import FormPages, ReadOnly
from portal.deadlines.forms import settings_page
from portal.deadlines.lists import staff_listing
from portal.deadlines.models import ReminderPreference
from portal.deadlines.staff import kinds_seen_by, staff_deadlines
from portal.people.models import User


@admin.register(ReminderPreference)
class OwnRemindersAdmin(ReadOnly, FormPages[ReminderPreference]):
    """Each of the staff sets their own, with no permission, and sees nobody else's."""

    def get_queryset(self, request: HttpRequest) -> QuerySet[ReminderPreference]:
        return ReminderPreference.objects.none()

    def get_model_perms(self, request: HttpRequest) -> dict[str, bool]:
        return {}  # Reached from the home page.

    def get_urls(self) -> list[URLPattern]:
        download = path("download/", self.admin_site.admin_view(self._download), name="deadlines_download")
        return [download, *super().get_urls()]

    def _download(self, request: HttpRequest) -> HttpResponseBase:
        return staff_listing(request, staff_deadlines(cast(User, request.user))).download() or redirect("admin:index")

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        user = cast(User, request.user)
        if (context := settings_page(request, user, kinds_seen_by(user))) is None:
            return redirect(request.path)
        return self.page(request, "admin/own_reminders.html", "My reminders and calendar", None, context)
