from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.accounts.models import Account, Office
from billing.accounts.services import lock_account, lock_accounts, refuse_impossible_receipt
from billing.common.refusals import RefusedError, entered_text
from billing.common.uploads import Files, plain_name, refuse_unfit_attachments
from billing.factors import selectors, signals
from billing.factors.methodology import report_methodology as report_methodology
from billing.factors.methodology import send_methodology_notices as send_methodology_notices
from billing.factors.models import (
    FactorReport,
    FactorRuling,
    FactorValue,
    ReportSource,
    Study,
)
from billing.factors.selectors import Scope
from tariffs.rules.calendar import ONE_DAY, Moment, format_day
from tariffs.rules.factors import Timing
from tariffs.vocabulary import Factor

MOST_STUDIES = 30


@dataclass(frozen=True)
class ReportRow:
    account: Account
    values: Mapping[Factor, int | Decimal]
    scope: Scope = field(default_factory=Scope)
    basis: str = ""
    replaces_narrowed: bool = False


def report_factors(
    *,
    account: Account,
    values: Mapping[Factor, int | Decimal],
    today: date,
    received: date | None = None,
    basis: str = "",
    source: ReportSource = ReportSource.REPORT,
    lata: str = "",
    office: Office | None = None,
    replaces_narrowed: bool = False,
    studies: Files = (),
    by: str = "",
) -> FactorReport:
    """Accepts the report whole or refuses it whole. Staff give `received` for one that came by letter."""
    row = ReportRow(account, values, Scope(lata, office), basis, replaces_narrowed)
    return report_many(rows=[row], now=today, received=received, source=source, studies=studies, by=by)[0]


@transaction.atomic
def report_many(
    *,
    rows: Sequence[ReportRow],
    now: Moment,
    received: date | None = None,
    source: ReportSource = ReportSource.REPORT,
    studies: Files = (),
    by: str = "",
) -> list[FactorReport]:
    """A report for each row: all of them, or none. The studies go with each."""
    if not rows:
        raise RefusedError("Give at least one factor.")
    refuse_unfit_attachments(studies, field="studies")
    accounts = lock_accounts(Account.objects.filter(pk__in=[row.account.pk for row in rows]))
    # Before any row is stored, so that all the rows of an account's first report are first values.
    timings = {account: selectors.timings(account, received or account.day_of(now)) for account in accounts}
    reports: dict[tuple[Account, Scope], FactorReport] = {}
    first: dict[Account, FactorReport] = {}
    # The whole account first: replacing narrowed values must not wipe out the ones that come with it.
    for row in sorted(rows, key=lambda row: bool(row.scope)):
        today = row.account.day_of(now)
        refuse_impossible_receipt(row.account, received=received or today, today=today)
        refuse_unfit_row(row, today)
        if (row.account, row.scope) in reports:
            raise RefusedError(f"Account {row.account} has two rows for {row.scope}.")
        report = _store(row, timings[row.account], received or today, source, first.get(row.account), by)
        reports[row.account, row.scope] = report
        first.setdefault(row.account, report)
    _keep_studies(list(reports.values()), studies)
    for report in reports.values():
        signals.factors_reported.send(FactorReport, instance=report)
    return list(reports.values())


def refuse_unfit_row(row: ReportRow, today: date) -> None:
    account, problems = row.account, {}
    if not row.values:
        raise RefusedError("Give at least one factor.")
    for factor, percent in row.values.items():
        if factor not in account.access_tariff.reportable_factors:
            problems[factor.value] = f"The tariff of account {account} takes no {factor.label}."
        elif not 0 <= percent <= 100 or percent != int(percent):
            problems[factor.value] = f"{factor.label} must be a whole number from 0 to 100, not {percent}."
    if row.scope and row.scope not in (scopes := selectors.narrow_scopes(account, today)):
        places = ", ".join(["the whole account", *map(str, scopes)])
        problems["office" if row.scope.office else "lata"] = f"Account {account} takes values for one of: {places}."
    if row.scope and row.replaces_narrowed:
        problems["replaces_narrowed"] = "Only a report for the whole account can replace narrower values."
    if problems:
        raise RefusedError(problems)


def _store(
    row: ReportRow,
    timings: Mapping[Factor, Timing],
    received: date,
    source: ReportSource,
    sent_with: FactorReport | None,
    by: str,
) -> FactorReport:
    report = FactorReport.objects.create(
        sent_with=sent_with,
        account=row.account,
        received=received,
        source=source,
        basis=row.basis.strip(),
        submitted_by=by,
        lata=row.scope.lata,
        office=row.scope.office,
        replaces_narrowed=row.replaces_narrowed,
    )
    audited = source == ReportSource.AUDIT
    FactorValue.objects.bulk_create(
        FactorValue(
            report=report,
            factor=factor,
            percent=int(row.values[factor]),
            late=timing.late and not audited,
            scheduled_from=received + ONE_DAY if audited else timing.in_force_from,
        )
        for factor, timing in timings.items()
        if factor in row.values
    )
    return report


@transaction.atomic
def attach_studies(*, report: FactorReport, studies: Files) -> FactorReport:
    lock_account(report.account)
    refuse_unfit_attachments(studies, field="studies")
    if not studies:
        raise RefusedError("Choose a file.", field="studies")
    if report.studies.count() + len(studies) > MOST_STUDIES:
        raise RefusedError(f"A report holds at most {MOST_STUDIES} files.", field="studies")
    _keep_studies([report], studies)
    return report


def _keep_studies(reports: Sequence[FactorReport], studies: Files) -> None:
    for file in studies:
        kept = Study.objects.create(report=reports[0], name=plain_name(file), size=file.size, file=file)
        Study.objects.bulk_create(
            Study(report=report, name=kept.name, size=kept.size, file=kept.file.name) for report in reports[1:]
        )


@transaction.atomic
def put_in_force_early(*, value: FactorValue, start: date, reason: str, today: date, by: str = "") -> FactorRuling:
    lock_account(value.report.account)
    value = FactorValue.objects.get(pk=value.pk)
    if not value.late or value.in_force_from is None:
        raise RefusedError("Only a late value that has not been set aside can be put in force early.")
    earliest = max(today, value.report.received + ONE_DAY)
    if start < earliest:
        raise RefusedError(f"Factors are never back-billed: the earliest day is {format_day(earliest)}.", field="start")
    if start >= value.in_force_from:
        raise RefusedError(f"The value is in force from {format_day(value.in_force_from)} as it is.", field="start")
    return _rule(value, start, reason, today, by)


@transaction.atomic
def set_aside(*, value: FactorValue, reason: str, today: date, by: str = "") -> FactorRuling:
    """For a value that came without the study its tariff expects. Bills already issued stay as they are."""
    lock_account(value.report.account)
    value = FactorValue.objects.get(pk=value.pk)
    if not may_set_aside(value):
        raise RefusedError(
            "Only a standing value whose tariff expects a traffic study can be set aside, and only if it has none."
        )
    return _rule(value, None, reason, today, by)


def may_set_aside(value: FactorValue) -> bool:
    terms = value.report.account.access_tariff.report_terms(Factor(value.factor), value.report.received)
    unsupported = value.report.source != ReportSource.AUDIT and not value.report.studies.exists()
    return terms is not None and terms.study_expected and value.in_force_from is not None and unsupported


def _rule(value: FactorValue, start: date | None, reason: str, today: date, by: str) -> FactorRuling:
    reason = entered_text(reason, field="reason", asking="Give the reason. The carrier will see it.")
    ruling = FactorRuling.objects.create(value=value, made=today, in_force_from=start, reason=reason, made_by=by)
    signals.factor_ruled_on.send(FactorRuling, instance=ruling)
    return ruling
