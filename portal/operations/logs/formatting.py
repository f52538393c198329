"""A record becomes one line of JSON, or plain text on a terminal. Either way it is redacted."""

import logging
import os
import sys
from collections.abc import Mapping
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

from pythonjsonlogger.json import JsonFormatter

from portal.operations.logs.redaction import redacted

context: ContextVar[Mapping[str, Any] | None] = ContextVar("log_context", default=None)
"""The request or task that is running. Its values must be safe to log as they are."""

_MOST_CHARACTERS = 20_000


def _clean(text: str) -> str:
    text = redacted(text)
    return text if len(text) <= _MOST_CHARACTERS else f"{text[:5000]} […] {text[5000 - _MOST_CHARACTERS :]}"


def _message(record: logging.LogRecord) -> str:
    try:
        return record.getMessage()
    except Exception:  # Left to the logging module, this would print the arguments as they are.
        return str(record.msg)


def _traceback(record: logging.LogRecord) -> str:
    trace = logging.Formatter().formatException(record.exc_info) if record.exc_info else record.exc_text
    return "\n".join(filter(None, (trace, record.stack_info)))


class StructuredFormatter(JsonFormatter):
    """Leaves out a record's extras, where libraries put whole requests and task arguments."""

    def format(self, record: logging.LogRecord) -> str:
        fields = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "pid": record.process,
            "message": _clean(_message(record)),
            # Django logs a response with an error status after the middleware has returned.
            **getattr(getattr(record, "request", None), "log_context", {}),
            **(context.get() or {}),
            **getattr(record, "safe_fields", {}),
        }
        if trace := _traceback(record):
            fields["traceback"] = _clean(trace)
        return self.serialize_log_record(fields)


class PlainFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return _clean(f"{record.levelname.capitalize()}: {_message(record)}\n{_traceback(record)}".rstrip())


def formatter() -> logging.Formatter:
    chosen = os.environ.get("MEETPOINT_LOG_FORMAT") or ("plain" if sys.stderr and sys.stderr.isatty() else "json")
    if chosen not in ("json", "plain"):
        raise ValueError(f"MEETPOINT_LOG_FORMAT must be json or plain, and is {chosen!r}.")
    return StructuredFormatter() if chosen == "json" else PlainFormatter()


def take_over(*loggers: logging.Logger) -> None:
    """For the handlers that gunicorn and Celery make from their own options, such as a log file."""
    for logger in loggers:
        for handler in logger.handlers:
            handler.setFormatter(formatter())
