from allauth.account import urls as account_urls
from allauth.socialaccount import views as social
from allauth.socialaccount.providers.openid_connect import views as openid
from django.contrib import admin
from django.urls import URLPattern, URLResolver, include, path, re_path

from portal.health import healthz, readyz
from portal.people.single_sign_on import if_configured
from portal.people.views import accept_invitation

_LOGIN_ROUTES = {
    "account_login",
    "account_logout",
    "account_inactive",
    "account_reauthenticate",
    "account_change_password",
    "account_set_password",
    "account_reset_password",
    "account_reset_password_done",
    "account_reset_password_from_key",
    "account_reset_password_from_key_done",
}

_signing_in: list[URLPattern | URLResolver] = [
    *(route for route in account_urls.urlpatterns if route.name in _LOGIN_ROUTES),
    path("two-step/", include("allauth.mfa.urls")),
    path("invitation/<slug:secret>/", accept_invitation, name="invitation"),
    re_path(r"^oidc/(?P<provider_id>sso)/login/$", if_configured(openid.login), name="openid_connect_login"),
    re_path(
        r"^oidc/(?P<provider_id>sso)/login/callback/$", if_configured(openid.callback), name="openid_connect_callback"
    ),
    path("oidc/cancelled/", social.login_cancelled, name="socialaccount_login_cancelled"),
]

urlpatterns = [
    path("", include("portal.pages.urls")),
    path("accounts/", include(_signing_in)),
    path("api/v1/", include("portal.api.urls")),
    path("admin/", admin.site.urls),
    path("healthz", healthz, name="healthz"),
    path("readyz", readyz, name="readyz"),
]
