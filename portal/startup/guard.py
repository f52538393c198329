"""Runs the checks before a lasting process starts. Other commands run whatever they find, so that it can be mended."""

import logging
from collections.abc import Container, Iterable
from typing import Any

from celery import signals
from django.core import checks
from django.core.checks import CheckMessage
from django.db import connections

from portal.startup.checks import missing_pango, unsafe_settings, worker_without_broker
from portal.startup.stopping import stop

logger = logging.getLogger(__name__)


def guard_starts() -> None:
    checks.register(_check_deployment, checks.Tags.security, deploy=True)
    signals.celeryd_init.connect(_before_worker)
    signals.beat_init.connect(_before_beat)


def refuse_unsafe_start(more: Iterable[CheckMessage] = (), *, allowing: Container[str | None] = ()) -> None:
    problems = [problem for problem in (*unsafe_settings(), *more) if problem.id not in allowing]
    connections.close_all()  # The process may fork next, and its children must not share a connection.
    if errors := [f"{problem.msg}\n  {problem.hint}" for problem in problems if problem.is_serious()]:
        stop(errors)
    for problem in problems:
        if not problem.is_silenced():
            logger.warning("%s %s", problem.msg, problem.hint)


def _check_deployment(**_: Any) -> list[CheckMessage]:
    return [*unsafe_settings(), *missing_pango()]


def _before_worker(**_: Any) -> None:
    refuse_unsafe_start(worker_without_broker())


def _before_beat(**_: Any) -> None:
    refuse_unsafe_start()
