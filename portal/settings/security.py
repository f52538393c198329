"""Hosts, headers, sessions and logins. See docs/security.md."""

from typing import Any
from urllib.parse import urlsplit

from portal.settings.environment import SITE_URL, env

ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", urlsplit(SITE_URL).hostname]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = SITE_URL.startswith("https://")
CSRF_COOKIE_HTTPONLY = True
if SECURE_SSL_REDIRECT:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_HSTS_SECONDS = 365 * 86_400
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
ALLAUTH_TRUSTED_PROXY_COUNT = env.int("MEETPOINT_PROXIES", 0)

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'none'"],
        "script-src": ["'self'"],
        "style-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "connect-src": ["'self'"],
        "form-action": ["'self'"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
    }
}

SESSION_ENGINE = "portal.people.session_store"
SESSION_COOKIE_AGE = 3600 * env.int("MEETPOINT_SESSION_HOURS", 12)
SESSION_IDLE_SECONDS = 60 * env.int("MEETPOINT_IDLE_MINUTES", 60)

AUTH_USER_MODEL = "people.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "portal.people.adapter.ClosedSignupAdapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""
ACCOUNT_SESSION_REMEMBER = False
ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
ACCOUNT_EMAIL_NOTIFICATIONS = True

STAFF_NEED_TWO_FACTOR = True
"""Only the demo turns this off."""
MFA_ADAPTER = "portal.people.two_factor.EncryptingAdapter"
MFA_TOTP_ISSUER = "Meetpoint"
MFA_TOTP_TOLERANCE = 1
MFA_RECOVERY_CODES_SHOW_ONCE = True
MFA_ALLOW_UNVERIFIED_EMAIL = True  # Nobody signs up, so nobody can squat on another's address.

SOCIALACCOUNT_ADAPTER = "portal.people.single_sign_on.InvitedOnlyAdapter"
SOCIALACCOUNT_EMAIL_VERIFICATION = "none"
SOCIALACCOUNT_LOGIN_ON_GET = True  # The policy above lets no form lead to another site.
SOCIALACCOUNT_PROVIDERS: dict[str, Any] = {}
OIDC_DOMAINS = [domain.strip().lower() for domain in env.list("MEETPOINT_OIDC_DOMAINS", default=[])]
if _issuer := env.str("MEETPOINT_OIDC_URL", ""):
    SOCIALACCOUNT_PROVIDERS["openid_connect"] = {
        "OAUTH_PKCE_ENABLED": True,
        "APPS": [
            {
                "provider_id": "sso",
                "name": env.str("MEETPOINT_OIDC_NAME", "single sign-on"),
                "client_id": env.str("MEETPOINT_OIDC_CLIENT_ID"),
                "secret": env.str("MEETPOINT_OIDC_SECRET"),
                "settings": {"server_url": _issuer.rstrip("/")},
            }
        ],
    }
