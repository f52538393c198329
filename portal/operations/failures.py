"""The list of failed jobs, and the mail about them."""

from collections import defaultdict
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import F, QuerySet

from portal.operations.last_runs import claim_run
from portal.operations.logs.redaction import redacted
from portal.operations.mail import tell_operators
from portal.operations.models import JobFailure, RunningJob

BETWEEN_MAILS = timedelta(minutes=15)
BETWEEN_MAILS_ON_ONE_JOB = timedelta(days=1)
PRESUMED_LOST_AFTER = timedelta(hours=1)
WORKER_LOST = "The job began and did not end. Its worker was lost, or it is stuck."
_SHOWN_OF_ONE_JOB = 5


def failing_jobs() -> QuerySet[JobFailure]:
    return JobFailure.objects.filter(recovered=None)


@transaction.atomic
def record_failure(*, job: str, ids: str, error: str, now: datetime) -> None:
    JobFailure.objects.bulk_create(
        [JobFailure(job=job, ids=ids, first_failed=now, last_failed=now)], ignore_conflicts=True
    )
    this = JobFailure.objects.filter(job=job, ids=ids)
    this.exclude(recovered=None).update(recovered=None, first_failed=now, times=0)
    this.update(error=redacted(error)[:1000].replace("\0", ""), last_failed=now, times=F("times") + 1)


def record_success(*, job: str, ids: str, now: datetime) -> None:
    failure = failing_jobs().filter(job=job, ids=ids)
    if failure.exists():  # On SQLite even an update of nothing waits for the write lock.
        failure.update(recovered=now)


def record_lost_jobs(*, now: datetime) -> None:
    for run in RunningJob.objects.filter(started__lt=now - PRESUMED_LOST_AFTER):
        with transaction.atomic():
            if RunningJob.objects.filter(pk=run.pk).delete()[0]:
                record_failure(job=run.job, ids=run.ids, error=WORKER_LOST, now=now)
                if run.made_up_for:
                    record_success(job=run.job, ids=run.ids, now=now)


def forget_recovered(*, now: datetime) -> None:
    long_ago = now - BETWEEN_MAILS_ON_ONE_JOB
    JobFailure.objects.filter(recovered__lt=long_ago, mailed__lt=long_ago).delete()


def mail_failures(*, now: datetime) -> None:
    """One mail for all that is new. It counts as sent once it is in the outbox, so its own failure cannot loop."""
    quiet = JobFailure.objects.filter(mailed__gt=now - BETWEEN_MAILS_ON_ONE_JOB).values("job")
    untold = JobFailure.objects.exclude(job__in=quiet).exclude(recovered__isnull=False, mailed__gte=F("last_failed"))
    if not untold.exists():
        return
    with transaction.atomic():
        if not claim_run("failure mail", BETWEEN_MAILS, now) or not (failures := list(untold)):
            return
        by_job = defaultdict(list)
        for failure in failures:
            by_job[failure.job].append(failure)
        JobFailure.objects.filter(pk__in=[failure.pk for failure in failures]).update(mailed=now)
        shown = [failure for each in by_job.values() for failure in each[:_SHOWN_OF_ONE_JOB]]
        tell_operators("jobs_failed", failures=shown, count=len(failures), more=len(failures) - len(shown))
