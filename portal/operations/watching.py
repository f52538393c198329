"""Follows each task, inline sweep and bill run, for the log and for the list of failed jobs."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from typing import Any, ParamSpec
from uuid import uuid4

from celery import signals
from django.db import connection, transaction
from django.db.models.signals import post_delete, post_save
from django.utils import timezone

from billing.common.jobs import is_replaying
from billing.invoices.models import BillFailure
from portal.operations import failures
from portal.operations.logs.formatting import context
from portal.operations.models import RunningJob

logger = logging.getLogger(__name__)

Given = ParamSpec("Given")

BILLING = "billing"
"""Apart from the task that bills an account, which ends well when it has recorded why it could not."""


def watch_jobs() -> None:
    signals.task_prerun.connect(_task_starts)
    signals.task_failure.connect(_task_failed)
    signals.task_postrun.connect(_task_ended)
    post_save.connect(_bill_failed, BillFailure)
    post_delete.connect(_bill_recovered, BillFailure)


@contextmanager
def watched(job: str) -> Iterator[None]:
    """For a job that runs without Celery. Its failure is logged, recorded and raised again."""
    run_id = str(uuid4())
    token = context.set({"task": job, "task_id": run_id})
    _started(run_id, job, "")
    try:
        yield
    except Exception as error:
        logger.exception("%s failed", job)
        _failed(job, "", _described(error))
        raise
    else:
        _succeeded(job, "")
    finally:
        _ended(run_id)
        context.reset(token)


def _never_in_the_way(record: Callable[Given, None]) -> Callable[Given, None]:
    """The database may be the very thing that has failed."""

    @wraps(record)
    def attempt(*args: Given.args, **kwargs: Given.kwargs) -> None:
        try:
            if connection.in_atomic_block:
                with transaction.atomic():
                    record(*args, **kwargs)
                return
            if connection.errors_occurred and connection.connection and not connection.is_usable():
                connection.close()
            record(*args, **kwargs)
        except Exception as error:
            logger.warning("The state of a job could not be recorded: %s", _described(error))

    return attempt


def _described(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def _ids(arguments: Sequence[Any] | None) -> list[int]:
    """Our tasks take only ids. Anything else might not be safe to show."""
    return [each for each in arguments or () if isinstance(each, int)]


def _key(arguments: Sequence[Any] | None) -> str:
    return ", ".join(map(str, _ids(arguments)))[:200]


@_never_in_the_way
def _started(run_id: str, job: str, ids: str) -> None:
    # The broker hands out again a task whose worker has gone.
    if RunningJob.objects.filter(pk=run_id).update(started=timezone.now()):
        _failed(job, ids, failures.WORKER_LOST)
    else:
        RunningJob.objects.bulk_create([RunningJob(run_id, job, ids, timezone.now())], ignore_conflicts=True)


@_never_in_the_way
def _ended(run_id: str) -> None:
    RunningJob.objects.filter(pk=run_id).delete()


@_never_in_the_way
def _failed(job: str, ids: str, error: str) -> None:
    failures.record_failure(job=job, ids=ids, error=error, now=timezone.now())
    failures.mail_failures(now=timezone.now())


@_never_in_the_way
def _succeeded(job: str, ids: str, *, ran_apart: bool = True) -> None:
    failures.record_success(job=job, ids=ids, now=timezone.now())
    if ran_apart:
        RunningJob.objects.filter(job=job, ids=ids).update(made_up_for=True)


def _task_starts(*, task: Any, task_id: str, args: Sequence[Any], **_: Any) -> None:
    fields = {"task": task.name, "task_id": task_id, "ids": _ids(args)}
    task.request.log_token = context.set({**(context.get() or {}), **fields})
    if not task.request.is_eager:
        _started(task_id, task.name, _key(args))


def _task_failed(*, sender: Any, task_id: str, exception: BaseException, args: Sequence[Any], **_: Any) -> None:
    _failed(sender.name, _key(args), _described(exception))
    if not hasattr(sender.request, "log_token"):
        # The worker's main process reports a child that it has lost. It must hand no connection to the next one.
        _ended(task_id)
        connection.close()


def _task_ended(*, task: Any, task_id: str, args: Sequence[Any], state: str | None, **_: Any) -> None:
    if state == "SUCCESS":
        _succeeded(task.name, _key(args), ran_apart=not task.request.is_eager)
    if not task.request.is_eager:
        _ended(task_id)
    context.reset(task.request.log_token)


def _bill_failed(*, instance: BillFailure, **_: Any) -> None:
    if not is_replaying():
        _failed(BILLING, str(instance.account_id), f"Account {instance.account} cannot be billed. {instance.cause}")


def _bill_recovered(*, instance: BillFailure, **_: Any) -> None:
    _succeeded(BILLING, str(instance.account_id), ran_apart=False)
