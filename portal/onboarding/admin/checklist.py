from typing import Any, cast

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from billing.common.refusals import RefusedError
from billing.common.staff import FormPages, ReadOnly
from portal.onboarding.checklist import checklist_for, mark_step, may_see_checklist
from portal.onboarding.models import StepMark
from portal.people.models import User


@admin.register(StepMark)
class ChecklistAdmin(ReadOnly, FormPages[StepMark]):
    """It has no permission of its own: each step takes those of the records that it is about."""

    def get_queryset(self, request: HttpRequest) -> QuerySet[StepMark]:
        return StepMark.objects.none()

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return may_see_checklist(cast(User, request.user))

    def has_module_permission(self, request: HttpRequest) -> bool:
        return self.has_view_permission(request)

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        user, today = cast(User, request.user), timezone.localdate()
        if not self.has_view_permission(request):
            raise PermissionDenied
        if request.method != "POST":
            context = {"checklist": checklist_for(user, today), "opts": None}
            return self.page(request, "onboarding/checklist_page.html", "Checklist", None, context)
        try:
            key = request.POST.get("mark") or request.POST.get("unmark", "")
            mark_step(key=key, marked="mark" in request.POST, user=user, today=today)
        except RefusedError as refusal:
            messages.error(request, str(refusal))
        return redirect("admin:index" if request.POST.get("from") == "home" else request.path)
