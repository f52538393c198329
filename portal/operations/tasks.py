from datetime import timedelta

from celery import shared_task
from django.conf import settings
from django.utils import timezone

from billing.common.refusals import RefusedError
from portal.operations import failures
from portal.operations.last_runs import HEARTBEAT, note_run, ran_within
from portal.operations.retention.purge import purge
from portal.operations.retention.sparing import Period
from portal.operations.retention.strays import remove_strays

_DAILY = timedelta(days=1)


@shared_task
def heartbeat() -> None:
    note_run(HEARTBEAT, timezone.now())


@shared_task
def sweep_failures() -> None:
    now = timezone.now()
    failures.record_lost_jobs(now=now)
    failures.mail_failures(now=now)
    failures.forget_recovered(now=now)


@shared_task
def sweep_retention() -> None:
    now = timezone.now()
    if settings.CALL_RETENTION_MONTHS is not None and not ran_within("retention", _DAILY, now):
        if problems := purge(period=Period(settings.CALL_RETENTION_MONTHS, timezone.localdate())).problems:
            raise RefusedError(" ".join(problems))
        note_run("retention", now)


@shared_task
def sweep_stray_files() -> None:
    now = timezone.now()
    if not ran_within("stray files", _DAILY, now):
        remove_strays(now=now)
        note_run("stray files", now)
