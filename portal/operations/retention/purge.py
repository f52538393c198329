"""Purges whatever the retention period has passed and nothing still needs. Safe to interrupt and to repeat."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from functools import partial

import polars as pl
from django.db import transaction
from django.db.models import Q, QuerySet

from billing.accounts.models import Account
from billing.accounts.services import lock_account, lock_accounts
from billing.audits.services import unfinished
from billing.common.refusals import RefusedError
from billing.crosscheck.models import BillCheck, JobStatus, PiuStudy
from billing.invoices.models import Invoice
from billing.usage import purging
from billing.usage.accounting import calls_in
from billing.usage.models import CallBatch, UsageLot
from billing.usage.store import delete_files
from billing.usage.storing import storing_calls
from portal.activity import log
from portal.activity.models import LogKind
from portal.operations.retention.sparing import Period, accounts_by_reason, old_months, spared_bills
from tariffs.rules.calendar import format_day


@dataclass
class Purge:
    removed: Counter[date] = field(default_factory=Counter)
    """Calls, by month."""
    spared: Counter[tuple[date, str]] = field(default_factory=Counter)
    imports: int = 0
    carriers_files: int = 0
    problems: list[str] = field(default_factory=list)


def purge(*, period: Period, dry_run: bool = False) -> Purge:
    done, would_go = Purge(), UsageLot.objects.none()
    for month in old_months(period):
        by_reason = accounts_by_reason(period, month)
        going = _lots(month, by_reason.pop("", []))
        done.spared.update({(month, why): calls_in(_lots(month, ids)) for why, ids in by_reason.items()})
        if dry_run:
            done.removed += Counter({month: calls_in(going)})
            would_go |= going
            continue
        for batch in CallBatch.objects.filter(pk__in=going.values("batch")).order_by("pk"):
            try:
                done.removed[month] += _purge_batch(batch, month, period)
            except (RefusedError, OSError, pl.exceptions.PolarsError) as error:
                done.problems.append(f"{batch.call_import} was not purged: {str(error).splitlines()[0]}")
    spent = purging.spent_imports(received_before=period.start, but_for=would_go)
    jobs = _spent_jobs(period)
    done.imports, done.carriers_files = len(spent), len(jobs)
    if not dry_run:
        for each in spent:
            with storing_calls():
                for call_import in purging.spent_imports(received_before=period.start).filter(pk=each.pk):
                    purging.purge_import(call_import=call_import, today=period.today)
        done.carriers_files = sum(_purge_job(job, period) for job in jobs)
    return done


def _lots(month: date, account_ids: list[int]) -> QuerySet[UsageLot]:
    return UsageLot.objects.filter(month=month, account__in=account_ids, purged=None)


def _purge_batch(batch: CallBatch, month: date, period: Period) -> int:
    with storing_calls() as written:
        # Judged again with the accounts locked, so that no dispute or audit opens in between.
        lock_accounts(Account.objects.filter(pk__in=batch.lots.filter(month=month).values("account")))
        account_ids = accounts_by_reason(period, month).get("", [])
        calls = purging.purge_lots(
            batch=batch, month=month, account_ids=account_ids, today=period.today, written=written
        )
        if calls:
            what = f"Purged calls of {month:%B %Y} from import {batch.call_import_id}: {calls:,}"
            log.write(LogKind.CHANGE, what, carrier_ids=[])
        return calls


def _spent_jobs(period: Period, **only: int) -> list[BillCheck | PiuStudy]:
    """Bill checks and PIU studies, whose files are the carrier's own call records."""
    old = Q(uploaded_at__date__lt=period.start) & ~Q(upload="") & ~Q(status=JobStatus.WORKING)
    checks, studies = BillCheck.objects.filter(old, **only), PiuStudy.objects.filter(old, **only)
    spared = spared_bills(period, Invoice.objects.filter(pk__in=checks.values("invoice")))
    return [
        *(
            each
            for each in checks.select_related("invoice")
            if (each.invoice.account_id, each.invoice.month) not in spared
        ),
        *studies.exclude(account__in=unfinished().values("account")),
    ]


@transaction.atomic
def _purge_job(job: BillCheck | PiuStudy, period: Period) -> bool:
    # Judged again with the account locked, as calls are.
    lock_account(job.invoice.account if isinstance(job, BillCheck) else job.account)
    if job not in _spent_jobs(period, pk=job.pk):
        return False
    note = f"The file and its single findings are no longer kept. They were removed on {format_day(period.today)}."
    type(job)._default_manager.filter(pk=job.pk).update(upload="", findings_path="", notes=[note, *job.notes])
    paths = [path for path in (job.upload.name, job.findings_path) if path]
    transaction.on_commit(partial(delete_files, paths), robust=True)
    return True
