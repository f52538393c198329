"""Opening an audit within its tariff's limits, and exchanging its records."""

from datetime import date, timedelta

from django.db import transaction
from django.db.models import QuerySet

from billing.accounts.models import Account
from billing.accounts.services import lock_account
from billing.audits import signals
from billing.audits.models import Audit, AuditEvent, AuditFile, AuditStatus, FactorFlag, FlagKind, Subject, audit_terms
from billing.common.refusals import RefusedError, entered_text
from billing.common.steps import counted
from billing.common.uploads import Files, plain_name, refuse_unfit_attachments
from billing.factors.models import FactorReport, PiuHold, ReportSource
from billing.invoices.models import Invoice, UsageGroup
from billing.invoices.schedule import local_day
from tariffs.rules.calendar import ONE_DAY, Moment, add_months, format_day, month_of
from tariffs.schema.factors import Audits
from tariffs.vocabulary import Factor

MOST_FILES_ON_AN_AUDIT = 100


def unfinished() -> QuerySet[Audit]:
    return Audit.objects.exclude(status=AuditStatus.CLOSED)


def audited_invoices(audit: Audit) -> list[Invoice]:
    return list(audit.account.invoices.filter(month__range=(audit.first_month, audit.last_month)).order_by("month"))


def _flags(account: Account) -> QuerySet[FactorFlag]:
    return FactorFlag.objects.filter(value__report__account=account, audit=None, dismissed_because="")


def why_no_audit(account: Account, subject: str, today: date, *, by_carrier: bool) -> str:
    terms, name = audit_terms(account, subject, today), Subject(subject).label
    if terms is None or not terms.per_year or (by_carrier and subject == Subject.PIU):
        return f"The tariff of account {account} provides for no such audit of the {name}."
    recent = account.audits.filter(subject=subject, opened__gt=add_months(today, -12)).order_by("-opened")
    if terms.limit_for_each_side:
        recent = recent.filter(asked_by_carrier=by_carrier)
    after_jump = (
        subject == Subject.PIU and terms.flag_move_over is not None and _flags(account).filter(kind=FlagKind.JUMP)
    )
    if len(recent) < terms.per_year or after_jump:
        return ""
    again = add_months(recent[terms.per_year - 1].opened, 12)
    return (
        f"The tariff allows {counted(terms.per_year, f'{name} audit')} in 12 months (§ {terms.section}). "
        f"The next can open on {format_day(again)}."
    )


@transaction.atomic
def open_audit(
    *,
    account: Account,
    subject: str,
    first_month: date,
    last_month: date,
    reason: str,
    today: date,
    by_carrier: bool = False,
    contested: FactorReport | None = None,
    by: str = "",
    by_staff: bool | None = None,
) -> Audit:
    """The months name bills. A PIU audit contests a report and those sent with it: by default, the latest."""
    account = lock_account(account)
    reason = entered_text(reason, field="reason", asking="Say what is in question.")
    terms = audit_terms(account, subject, today)
    if (why_not := why_no_audit(account, subject, today, by_carrier=by_carrier)) or terms is None:
        raise RefusedError(why_not)
    first_month, last_month = month_of(first_month), month_of(last_month)
    if not first_month <= last_month <= today:
        raise RefusedError("Give the months in order, and none that is still to come.", field="last_month")
    audit = Audit(
        account=account,
        subject=subject,
        asked_by_carrier=by_carrier,
        first_month=first_month,
        last_month=last_month,
        section=terms.section,
        opened=today,
        records_due=None if terms.records_due_days is None else today + timedelta(terms.records_due_days),
    )
    if subject == Subject.PIU:
        audit.contested = _contested(account, contested)
        if terms.previous_piu_without_records and audit.records_due:
            audit.hold = PiuHold.objects.create(report=audit.contested, first_day=audit.records_due + ONE_DAY)
    elif not UsageGroup.objects.filter(invoice__in=audited_invoices(audit)).exclude(pvu_fraction=""):
        raise RefusedError("No bill of these months used a PVU.", field="first_month")
    audit.save()
    if subject == Subject.PIU:
        _flags(account).update(audit=audit)
    from_staff = not by_carrier if by_staff is None else by_staff
    record(audit, "Opened", today=today, by=by, by_staff=from_staff, summary=_request(audit, terms), text=reason)
    return audit


def _contested(account: Account, named: FactorReport | None) -> FactorReport:
    reports = account.factor_reports.filter(values__factor__in=[each for each in Factor if each is not Factor.PVU_A])
    report = (reports.filter(pk=named.pk) if named else reports.exclude(source=ReportSource.AUDIT)).first()
    if report is None:
        raise RefusedError(f"Choose a report of account {account} that gives a PIU.", field="contested")
    return report.sent_with or report


def _request(audit: Audit, terms: Audits) -> str:
    who = "The billing office" if audit.asked_by_carrier else "The carrier"
    by_when = f" by {format_day(audit.records_due)}" if audit.records_due else ""
    request = (
        f"{who} is asked for the records behind the {Subject(audit.subject).label} on the bills of "
        f"{audit.first_month:%B %Y} to {audit.last_month:%B %Y}{by_when} (§ {terms.section})."
    )
    if audit.hold:
        request += " Without them, bills take the previous PIU until they come."
    return request + (" A revised PVU trues up those bills." if terms.true_up else "")


def locked_unfinished(audit: Audit) -> Audit:
    lock_account(audit.account)
    audit = Audit.objects.get(pk=audit.pk)
    if audit.status == AuditStatus.CLOSED:
        raise RefusedError(f"{audit} is closed.")
    return audit


def record(
    audit: Audit,
    title: str,
    *,
    today: date,
    by: str,
    by_staff: bool,
    summary: str = "",
    text: str = "",
    files: Files = (),
) -> AuditEvent:
    """Saves the audit too. A service calls it last, because stored files are not rolled back."""
    refuse_unfit_attachments(files, field="attachments")
    if files and AuditFile.objects.filter(event__audit=audit).count() + len(files) > MOST_FILES_ON_AN_AUDIT:
        raise RefusedError(f"An audit holds at most {MOST_FILES_ON_AN_AUDIT} files.", field="attachments")
    audit.save()
    event = audit.events.create(title=title, day=today, by=by, by_staff=by_staff, summary=summary, text=text.strip())
    for file in files:
        AuditFile.objects.create(event=event, name=plain_name(file), size=file.size, file=file)
    signals.audit_moved.send(AuditEvent, instance=event)
    return event


def set_hold(audit: Audit, last_day: date | None) -> None:
    if audit.hold:
        audit.hold.last_day = last_day
        audit.hold.save()


@transaction.atomic
def write_on_audit(
    *,
    audit: Audit,
    today: date,
    text: str = "",
    attachments: Files = (),
    records: bool = False,
    received: date | None = None,
    by: str = "",
    by_staff: bool = False,
) -> Audit:
    """With `records`, this is the answer to the request. Staff give `received` for records that came by post."""
    audit = locked_unfinished(audit)
    if not text.strip() and not attachments:
        raise RefusedError("Write a message or attach a file.", field="text")
    title, summary = "Message", ""
    if records and audit.status == AuditStatus.OPEN:
        if not by_staff and (audit.asked_by_carrier or not attachments):
            raise RefusedError(
                "The billing office gives the records in this audit."
                if audit.asked_by_carrier
                else "Attach the records.",
                field="attachments",
            )
        received = received or today
        if not audit.opened <= received <= today:
            raise RefusedError(f"Choose a day from {format_day(audit.opened)} to today.", field="received")
        title, summary = "Records received", f"Received {format_day(received)}."
        if audit.hold and audit.overdue(received):
            summary += " The reported PIU applies again from the next day. Nothing is billed back."
        audit.status, audit.records_received = AuditStatus.RECORDS_IN, received
        set_hold(audit, received)
    record(audit, title, today=today, by=by, by_staff=by_staff, summary=summary, text=text, files=attachments)
    return audit


@transaction.atomic
def find_records_inadequate(*, audit: Audit, reason: str, today: date, by: str = "") -> Audit:
    """The request stands again, under its first deadline."""
    audit = locked_unfinished(audit)
    reason = entered_text(reason, field="reason", asking="Say what is missing.")
    if audit.status != AuditStatus.RECORDS_IN or audit.asked_by_carrier:
        raise RefusedError("The carrier has sent no records to judge.")
    audit.status, audit.records_received = AuditStatus.OPEN, None
    set_hold(audit, None)
    record(
        audit,
        "Records inadequate",
        today=today,
        by=by,
        by_staff=True,
        summary="The request for records stands.",
        text=reason,
    )
    return audit


def give_overdue_notices(*, now: Moment) -> None:
    for each in Audit.objects.filter(status=AuditStatus.OPEN, overdue_notice=None).exclude(records_due=None):
        today = local_day(each.account, now)
        if not each.overdue(today):
            continue
        with transaction.atomic():
            lock_account(each.account)
            audit = Audit.objects.get(pk=each.pk)
            if audit.overdue(today) and not audit.overdue_notice:
                audit.overdue_notice = today
                summary = "The records did not come in time." + (
                    " Bills take the previous PIU until they do." if audit.hold else ""
                )
                record(audit, "Records overdue", today=today, by="", by_staff=True, summary=summary)
