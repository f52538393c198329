"""What a bill check and a PIU study share as jobs: taking the file, reporting progress and ending exactly once."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache
from typing import Any, TypeVar
from zoneinfo import available_timezones

import polars as pl
from django.core.files import File
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from billing.accounts.models import Account
from billing.common.refusals import RefusedError
from billing.common.uploads import plain_name, refuse_if_larger, stored_on_local_disk
from billing.crosscheck import records
from billing.crosscheck.findings import store_findings
from billing.crosscheck.models import CheckedLine, JobStatus, RecordsJob
from billing.usage.store import delete_files, removed_on_failure
from tariffs.errors import TariffError

PRESUMED_LOST_AFTER = timedelta(minutes=10)
MOST_ATTEMPTS = 3

Job = TypeVar("Job", bound=RecordsJob)
Progress = Callable[[str, int], None]


@dataclass(frozen=True)
class Outcome:
    findings: pl.DataFrame
    fields: dict[str, Any]
    lines: list[CheckedLine] = field(default_factory=list)


@cache
def _zones() -> frozenset[str]:
    return frozenset(name for name in available_timezones() if "/" in name or name == "UTC")


def received_file(upload: "File[Any]", *, account: Account, time_zone: str, now: datetime, by: str) -> dict[str, Any]:
    """The fields of a new job. A blank time zone is the account's."""
    refuse_if_larger(upload, records.MOST_UPLOAD_BYTES, field="file")
    if not upload.size:
        raise RefusedError("The file is empty.", field="file")
    if time_zone and time_zone not in _zones():
        raise RefusedError("Use UTC or a time zone's full name, such as America/Chicago.", field="time_zone")
    digest = hashlib.sha256()
    for chunk in upload.chunks():
        digest.update(chunk)
    return {
        "name": plain_name(upload),
        "size": upload.size,
        "sha256": digest.hexdigest(),
        "upload": upload,
        "time_zone": time_zone or account.time_zone.key,
        "uploaded_at": now,
        "uploaded_by": by,
    }


def read_upload(job: RecordsJob, account: Account, progress: Progress, *, until_percent: int) -> records.Records:
    with stored_on_local_disk(job.upload) as path:
        return records.read_records(
            path,
            zone=job.time_zone,
            tariff_zone=account.time_zone.key,
            progress=lambda share: progress("Reading the file", int(share * until_percent)),
        )


def lost(model: type[Job], now: datetime) -> QuerySet[Job]:
    since = now - PRESUMED_LOST_AFTER
    silent = Q(active_at__lt=since) | Q(active_at=None, uploaded_at__lt=since)
    return model.objects.filter(silent, status=JobStatus.WORKING).order_by("pk")


def run(job: Job, work: Callable[[Job, Progress], Outcome]) -> Job:
    """Safe to repeat: a job that has ended, or that another worker is busy with, is left alone."""
    job.refresh_from_db()
    working = type(job).objects.filter(pk=job.pk, status=JobStatus.WORKING)
    idle = Q(active_at=None) | Q(active_at__lt=timezone.now() - PRESUMED_LOST_AFTER)
    if not working.filter(idle).update(attempts=F("attempts") + 1, active_at=timezone.now()):
        return job

    def progress(stage: str, percent: int) -> None:
        working.update(stage=stage, percent_done=percent, active_at=timezone.now())

    try:
        if job.attempts >= MOST_ATTEMPTS:
            raise RefusedError(f"The work broke off {MOST_ATTEMPTS} times. Tell the billing office.")
        progress("Reading the file", 0)
        outcome = work(job, progress)
        progress("Saving the findings", 95)
        _finish(working, outcome)
    except RefusedError as refusal:
        working.update(status=JobStatus.REFUSED, stage="", refusal=str(refusal))
    except TariffError as error:
        working.update(status=JobStatus.REFUSED, stage="", refusal=f"The tariff cannot price these calls: {error}")
    job.refresh_from_db()
    return job


def _finish(working: QuerySet[Any], outcome: Outcome) -> None:
    path = store_findings(outcome.findings)
    with removed_on_failure([path]), transaction.atomic():
        if working.update(status=JobStatus.DONE, stage="", percent_done=100, findings_path=path, **outcome.fields):
            CheckedLine.objects.bulk_create(outcome.lines, batch_size=1000)
        else:
            delete_files([path])  # A worker that was presumed lost finished first.
