from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.views.decorators.cache import never_cache


class StaffSite(admin.AdminSite):
    site_header = "Meetpoint billing office"
    site_title = "Meetpoint"
    index_title = "Today's work"
    site_url = None
    index_template = "admin/staff_home.html"

    # Imports are inside the methods because Django makes the site before the models are loaded.

    def login(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        """The admin's own form would be a way around the limit on failed logins."""
        from allauth.account.decorators import secure_admin_login

        response: HttpResponse = never_cache(secure_admin_login(super().login))(request, extra_context)
        return response

    def index(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> TemplateResponse:
        from portal.staff_queues import staff_home

        return super().index(request, {**staff_home(request), **(extra_context or {})})
