"""Starting a bill check or a PIU study, and reporting a study's percents."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

from django.core.files import File
from django.core.files.base import ContentFile
from django.db import transaction

from billing.accounts.models import Account
from billing.accounts.services import lock_account
from billing.common.jobs import queue
from billing.common.refusals import RefusedError
from billing.crosscheck import tasks
from billing.crosscheck.documents import study_pdf, study_pdf_name
from billing.crosscheck.models import BillCheck, PiuStudy
from billing.crosscheck.our_calls import billed_lots
from billing.crosscheck.running import received_file
from billing.factors.models import FactorReport
from billing.factors.services import report_factors
from billing.invoices.models import Invoice
from billing.usage.kept import why_not_kept
from tariffs.rules.calendar import format_day, quarter_of
from tariffs.vocabulary import Factor

USUAL_START_TOLERANCE, MOST_START_TOLERANCE = 5, 300
USUAL_DURATION_TOLERANCE, MOST_DURATION_TOLERANCE = 1, 60


def why_not_checkable(invoice: Invoice) -> str:
    if invoice.account.retail:
        return "Only access bills can be checked against call records. This bill lists each of its calls and its price."
    if billed_lots(invoice).exists():
        return why_not_kept(billed_lots(invoice))
    if invoice.group_count:
        return "All of this bill's usage is estimated, so it has no calls to check."
    return "This bill carries no calls."


def start_check(
    *,
    invoice: Invoice,
    file: "File[Any]",
    now: datetime,
    time_zone: str = "",
    start_tolerance: int = USUAL_START_TOLERANCE,
    duration_tolerance: int = USUAL_DURATION_TOLERANCE,
    by: str = "",
) -> BillCheck:
    """Keeps the file for a worker. The tolerances are in seconds."""
    if reason := why_not_checkable(invoice):
        raise RefusedError(reason, field="invoice")
    for field, seconds, most in (
        ("start_tolerance", start_tolerance, MOST_START_TOLERANCE),
        ("duration_tolerance", duration_tolerance, MOST_DURATION_TOLERANCE),
    ):
        if not 0 <= seconds <= most:
            raise RefusedError(f"Give from 0 to {most} seconds.", field=field)
    check = BillCheck.objects.create(
        invoice=invoice,
        start_tolerance=start_tolerance,
        duration_tolerance=duration_tolerance,
        **received_file(file, account=invoice.account, time_zone=time_zone, now=now, by=by),
    )
    queue(tasks.run_bill_check, check.pk)
    return check


def start_study(
    *, account: Account, quarter: date, file: "File[Any]", now: datetime, time_zone: str = "", by: str = ""
) -> PiuStudy:
    """`quarter` is any day in it."""
    if account.retail:
        raise RefusedError("Only an access account has a PIU.", field="account")
    if quarter_of(quarter) > account.day_of(now):
        raise RefusedError("That quarter has not begun.", field="quarter")
    study = PiuStudy.objects.create(
        account=account,
        quarter=quarter_of(quarter),
        **received_file(file, account=account, time_zone=time_zone, now=now, by=by),
    )
    queue(tasks.run_piu_study, study.pk)
    return study


def why_not_reportable(study: PiuStudy) -> str:
    if study.report:
        return f"This study was already sent with the report of {format_day(study.report.received)}."
    if not study.done:
        return "This study has not finished." if study.working else "This study's file was refused."
    return "" if study.percents else "This study found no minutes to work out a PIU from."


def report_study(
    *, study: PiuStudy, today: date, values: Mapping[Factor, int] | None = None, basis: str = "", by: str = ""
) -> FactorReport:
    """Reports the study's percents, or `values` in their place, with its summary attached. Once for each study."""
    if reason := why_not_reportable(study):
        raise RefusedError(reason)
    values = study.percents if values is None else values
    if Factor.PVU_A in values:
        raise RefusedError("A PIU study does not support a PVU-A.", field=Factor.PVU_A.value)
    summary = ContentFile(study_pdf(study, values), study_pdf_name(study))  # Slow, so before the lock.
    source = f"{study} of {study.quarter_name}, from {study.name} (SHA-256 {study.sha256})."
    with transaction.atomic():
        lock_account(study.account)
        study.refresh_from_db()
        if reason := why_not_reportable(study):
            raise RefusedError(reason)
        report = study.report = report_factors(
            account=study.account, values=values, today=today, basis=f"{source}\n{basis}", studies=[summary], by=by
        )
        study.save(update_fields=["report"])
    return report
