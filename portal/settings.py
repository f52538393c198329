"""With no environment variables Meetpoint runs embedded: SQLite, local files, jobs inline. See docs/running.md."""

from pathlib import Path
from typing import Any

import django_stubs_ext
from platformdirs import user_data_path

from portal.api.settings import REST_FRAMEWORK as REST_FRAMEWORK
from portal.api.settings import SPECTACULAR_SETTINGS as SPECTACULAR_SETTINGS
from portal.environment import SITE_URL as SITE_URL
from portal.environment import env as env
from portal.secret_file import kept_secret
from portal.security_settings import *  # noqa: F403

django_stubs_ext.monkeypatch()

HOME = Path(env.str("MEETPOINT_HOME", "") or user_data_path("meetpoint")).expanduser().resolve()
HOME.mkdir(mode=0o700, parents=True, exist_ok=True)
TARIFF_FOLDER = Path(env.str("MEETPOINT_TARIFFS", "") or HOME / "tariffs")
CALL_INBOX = Path(env.str("MEETPOINT_INBOX", "") or HOME / "inbox")
MEDIA_ROOT = HOME / "files"

SECRET_KEY = env.str("SECRET_KEY", "") or kept_secret(HOME / "secret-key", random_bytes=48)
DEBUG = env.bool("MEETPOINT_DEBUG", False)

DATABASES: dict[str, Any] = {
    "default": env.db_url_config(env.str("DATABASE_URL", ""))
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": HOME / "meetpoint.sqlite3"}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # SQLite has no row locks. Taking its write lock when a transaction begins stands in for them.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 120,
        "init_command": "PRAGMA journal_mode=WAL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = env.str("REDIS_URL", "")
if REDIS_URL:
    CACHES = {"default": {"BACKEND": "django.core.cache.backends.redis.RedisCache", "LOCATION": REDIS_URL}}
CELERY_BROKER_URL = REDIS_URL or "memory://localhost"
CELERY_TASK_ALWAYS_EAGER = not REDIS_URL
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_ACKS_LATE = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TIMEZONE = "UTC"
CELERY_BEAT_SCHEDULE_FILENAME = str(HOME / "beat-schedule")
# Sweeps ask what is due and not done, so a missed or doubled tick changes nothing.
CELERY_BEAT_SCHEDULE = {
    task.rpartition(".")[2]: {"task": task, "schedule": seconds, "options": {"expires": seconds}}
    for task, seconds in {
        "billing.usage.tasks.sweep_inbox": 120,
        "billing.usage.tasks.sweep_uploads": 900,
        "billing.usage.tasks.sweep_usage_flags": 900,
        "billing.factors.tasks.sweep_methodology_notices": 900,
        "billing.orders.tasks.sweep_orders": 300,
        "billing.audits.tasks.sweep_audits": 900,
        "billing.volume.tasks.sweep_volume_rates": 900,
        "billing.invoices.tasks.sweep_bills": 300,
        "billing.invoices.tasks.sweep_accruals": 900,
        "billing.collections.tasks.sweep_collections": 900,
        "portal.verification.tasks.sweep_verification": 900,
        "billing.invoices.tasks.sweep_pdfs": 600,
        "portal.notices.tasks.sweep_outbox": 120,
        "portal.deadlines.tasks.sweep_reminders": 900,
        "portal.people.tasks.sweep_sessions": 3600,
    }.items()
}

if env.str("EMAIL_URL", ""):
    vars().update(env.email_url("EMAIL_URL"))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = HOME / "mail"
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("MEETPOINT_FROM_EMAIL", "billing@localhost")

INSTALLED_APPS = [
    "portal",
    "portal.people",
    "portal.activity",
    "portal.notices",
    "portal.deadlines",
    "portal.verification",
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
    "portal.proxy.assume_https",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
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
]
ROOT_URLCONF = "portal.urls"
WSGI_APPLICATION = "portal.wsgi.application"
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
# A dispute's form has two fields for each line of the invoice.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000

_first_code, _, _last_code = env.str("MEETPOINT_BAI2_CREDIT_CODES", "100-399").partition("-")
BAI2_CREDIT_CODES = range(int(_first_code), int(_last_code) + 1)

TIME_ZONE = env.str("MEETPOINT_TIME_ZONE", "America/New_York")
USE_TZ = True
USE_I18N = False

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"stderr": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django": {"handlers": [], "level": "ERROR"}, "fontTools": {"level": "ERROR"}},
}
