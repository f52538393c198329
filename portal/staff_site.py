from functools import wraps
from typing import Any

from django.conf import settings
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

    def admin_view(self, view: Any, cacheable: bool = False) -> Any:
        @wraps(view)
        def with_second_factor(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            from portal.people.two_factor import demand_second_factor

            leaving = request.resolver_match is not None and request.resolver_match.url_name == "logout"
            detour = demand_second_factor(request) if settings.STAFF_NEED_TWO_FACTOR and not leaving else None
            return detour or view(request, *args, **kwargs)

        return super().admin_view(with_second_factor, cacheable)

    def login(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        """The admin's own form would be a way around the limit on failed logins."""
        from allauth.account.decorators import secure_admin_login

        response: HttpResponse = never_cache(secure_admin_login(super().login))(request, extra_context)
        return response

    def index(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> TemplateResponse:
        from portal.staff_queues import staff_home

        return super().index(request, {**staff_home(request), **(extra_context or {})})
