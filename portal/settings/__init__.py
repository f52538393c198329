"""With no environment variables Meetpoint runs embedded: SQLite, local files, jobs inline. See docs/deployment.md."""

import django_stubs_ext

from portal.startup.stopping import stop, stop_if_unreadable

with stop_if_unreadable():
    from portal.settings.api import *  # noqa: F403
    from portal.settings.environment import HOME as HOME
    from portal.settings.environment import SITE_HOST as SITE_HOST
    from portal.settings.environment import SITE_URL as SITE_URL
    from portal.settings.environment import env as env
    from portal.settings.jobs import *  # noqa: F403
    from portal.settings.logs import *  # noqa: F403
    from portal.settings.operations import *  # noqa: F403
    from portal.settings.schedule import *  # noqa: F403
    from portal.settings.security import *  # noqa: F403
    from portal.settings.site import *  # noqa: F403
    from portal.settings.storage import *  # noqa: F403
    from portal.settings.storage import DATABASES as DATABASES

django_stubs_ext.monkeypatch()

if DATABASES["default"]["ENGINE"].endswith("postgresql"):
    # A request need not wait for a new connection, nor fail on one that a restart of the database has closed.
    DATABASES["default"] = {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True} | DATABASES["default"]
elif not DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    stop(["DATABASE_URL must be like postgres://user:password@host/database, or unset for SQLite."])

INSTALLED_APPS = [
    "portal",
    "portal.people",
    "portal.activity",
    "portal.memory",
    "portal.notices",
    "portal.deadlines",
    "portal.verification",
    "portal.operations",
    "portal.onboarding",
    "disputes",
    "billing.crosscheck",
    "billing.trends",
    "billing.reports",
    "billing.workbench",
    "billing.retail",
    "billing.orders",
    "billing.audits",
    "billing.rerating",
    "billing.volume",
    "billing.collections",
    "billing.deposits",
    "billing.invoices",
    "billing.subscribers",
    "billing.charges",
    "billing.banking",
    "billing.ledger",
    "billing.usage",
    "billing.factors",
    "billing.contracts",
    "billing.accounts",
    "billing.common",
    "portal.apps.StaffAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "csp",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]
MIDDLEWARE = [
    "portal.operations.middleware.RequestIdMiddleware",
    "portal.proxy.assume_https",
    "django.middleware.security.SecurityMiddleware",
    "portal.static_files.StaticFilesMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "portal.activity.middleware.log_requests",
    "portal.people.sessions.expire_sessions",
    "portal.double_submit.ActOnceMiddleware",
    "portal.operations.middleware.PurgedCallsMiddleware",
]
ROOT_URLCONF = "portal.urls"
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "billing.common.formatting",
                "billing.invoices.formatting",
                "django.contrib.humanize.templatetags.humanize",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 600  # A file keeps its name through an upgrade, so a browser must ask again soon.
# A dispute's form has two fields for each line of the invoice.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000

USE_TZ = True
USE_I18N = False
