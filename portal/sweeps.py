"""The beat schedule without beat, for an embedded installation."""

from django.conf import settings
from django.utils.module_loading import import_string

from portal.operations.watching import watched


def run_sweeps() -> list[str]:
    """Runs each scheduled job once, in order, and returns the names of those that failed."""
    failed = []
    for name, entry in settings.CELERY_BEAT_SCHEDULE.items():
        try:
            with watched(str(entry["task"])):
                import_string(str(entry["task"]))()
        except Exception:
            failed.append(name)
    return failed
