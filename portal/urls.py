from allauth.account import urls as account_urls
from django.contrib import admin
from django.urls import include, path

from portal.health import healthz

_LOGIN_ROUTES = {
    "account_login",
    "account_logout",
    "account_inactive",
    "account_change_password",
    "account_set_password",
    "account_reset_password",
    "account_reset_password_done",
    "account_reset_password_from_key",
    "account_reset_password_from_key_done",
}

urlpatterns = [
    path("", include("portal.pages.urls")),
    path("accounts/", include([route for route in account_urls.urlpatterns if route.name in _LOGIN_ROUTES])),
    path("api/v1/", include("portal.api.urls")),
    path("admin/", admin.site.urls),
    path("healthz", healthz, name="healthz"),
]
