"""The beat schedule without beat, for an embedded installation."""

import logging

from django.conf import settings
from django.utils.module_loading import import_string

logger = logging.getLogger(__name__)


def run_sweeps() -> list[str]:
    """Runs each scheduled job once, in order, and returns the names of those that failed."""
    failed = []
    for name, entry in settings.CELERY_BEAT_SCHEDULE.items():
        try:
            import_string(str(entry["task"]))()
        except Exception:
            logger.exception("%s failed", name)
            failed.append(name)
    return failed
