"""Leads into our format what would otherwise go round it: the servers' own logs, warnings and uncaught exceptions."""

import logging
import sys
import threading
from types import TracebackType
from typing import Any

from celery import signals
from celery.utils.log import get_multiprocessing_logger

from portal.operations.logs.formatting import take_over

logger = logging.getLogger("portal.uncaught")


def cover_outlets() -> None:
    take_over(logging.getLogger("gunicorn.error"), logging.getLogger("gunicorn.access"))
    signals.after_setup_logger.connect(_take_over_celery)
    signals.after_setup_task_logger.connect(_take_over_celery)
    logging.captureWarnings(True)
    if sys.excepthook is sys.__excepthook__:
        sys.excepthook = _log_uncaught
    if threading.excepthook is threading.__excepthook__:
        threading.excepthook = _log_uncaught_in_thread


def _take_over_celery(*, logger: logging.Logger, **_: Any) -> None:
    take_over(logger, *filter(None, [get_multiprocessing_logger()]))


def _log_uncaught(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    logger.critical("Stopped by %s", kind.__name__, exc_info=(kind, error, trace))


def _log_uncaught_in_thread(failure: threading.ExceptHookArgs) -> None:
    if failure.exc_value and failure.exc_type is not SystemExit:
        _log_uncaught(failure.exc_type, failure.exc_value, failure.exc_traceback)
