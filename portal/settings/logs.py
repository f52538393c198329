"""What is logged, and how. See docs/operating.md."""

from portal.settings.environment import env

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"safe": {"()": "portal.operations.logs.formatting.formatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "safe"}},
    "root": {"handlers": ["stderr"], "level": (env.str("MEETPOINT_LOG_LEVEL", "") or "WARNING").upper()},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "django.server": {"handlers": [], "propagate": True},
        "fontTools": {"level": "ERROR"},
        # At lower levels these write out whole requests, with their signatures and content.
        **{name: {"level": "WARNING"} for name in ("boto3", "botocore", "s3transfer", "urllib3", "oauthlib")},
    },
}
