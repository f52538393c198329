"""PDFs and mail are queued as usual, but where no worker takes them, so that only the bill run is timed."""

from portal.settings import *  # noqa: F403

CELERY_TASK_ROUTES = {name: {"queue": "untaken"} for name in ("*.render_pdf", "*.deliver_notice")}
