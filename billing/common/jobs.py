"""Queues Celery tasks. Every task has a sweep that finds its work again, so a lost message only delays it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from celery import Task
from django.db import transaction
from kombu.exceptions import OperationalError

from billing.common.breaker import Breaker

_broker = Breaker("broker")
_replaying: ContextVar[bool] = ContextVar("replaying", default=False)


def queue(task: "Task[Any, Any]", *ids: int) -> None:
    if is_replaying():
        return

    def send() -> None:
        if _broker.tripped:
            return
        try:
            task.delay(*ids)
        except OperationalError as error:
            _broker.trip(error)

    # Robust: the work is committed, so nothing that goes wrong here may turn the request into an error.
    transaction.on_commit(send, robust=True)


def is_replaying() -> bool:
    return _replaying.get()


@contextmanager
def replaying() -> Iterator[None]:
    """Inside, nothing reaches the outside world: no task is queued and no mail is written."""
    token = _replaying.set(True)
    try:
        yield
    finally:
        _replaying.reset(token)
