"""Retention and readiness. See docs/operating.md."""

from django.core.exceptions import ImproperlyConfigured

from portal.settings.environment import env

FEWEST_RETENTION_MONTHS = 24
"""A carrier has two years to bring a claim (47 U.S.C. 415)."""

CALL_RETENTION_MONTHS: int | None = None
if _months := env.str("MEETPOINT_CALL_RETENTION_MONTHS", "").strip():
    if not (_months.isdecimal() and FEWEST_RETENTION_MONTHS <= int(_months) <= 1200):
        raise ImproperlyConfigured(
            f"MEETPOINT_CALL_RETENTION_MONTHS must be a whole number from {FEWEST_RETENTION_MONTHS} to 1200, because "
            "a bill can be challenged for two years. Leave it unset to keep calls for ever."
        )
    CALL_RETENTION_MONTHS = int(_months)

JOBS_STALLED_AFTER_MINUTES: int = env.int("MEETPOINT_STALLED_MINUTES", 15)
