from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.accounts.models import Account
from billing.accounts.services import lock_account, refuse_impossible_receipt
from billing.common.catalog import catalog
from billing.common.refusals import RefusedError, entered_text
from billing.factors import selectors, signals
from billing.factors.models import (
    FactorReport,
    FactorRuling,
    FactorValue,
    MethodologyNotice,
    MethodologyReport,
    ReportSource,
)
from tariffs.rules.calendar import ONE_DAY, Moment, format_day
from tariffs.schema import AccessTariff
from tariffs.vocabulary import Factor


@transaction.atomic
def report_factors(
    *,
    account: Account,
    values: Mapping[Factor, int | Decimal],
    today: date,
    received: date | None = None,
    basis: str = "",
    source: ReportSource = ReportSource.REPORT,
    by: str = "",
) -> FactorReport:
    """Accepts the report whole or refuses it whole. Staff give `received` for one that came by letter."""
    account = lock_account(account)
    received = received or today
    refuse_impossible_receipt(account, received=received, today=today)
    if not values:
        raise RefusedError("Give at least one factor.")
    timings = selectors.timings(account, received)
    problems = {}
    for factor, percent in values.items():
        if factor not in timings:
            problems[factor.value] = f"The tariff of account {account} takes no {factor.label}."
        elif not 0 <= percent <= 100 or percent != int(percent):
            problems[factor.value] = f"{factor.label} must be a whole number from 0 to 100, not {percent}."
    if problems:
        raise RefusedError(problems)

    report = FactorReport.objects.create(
        account=account, received=received, source=source, basis=basis.strip(), submitted_by=by
    )
    FactorValue.objects.bulk_create(
        FactorValue(
            report=report,
            factor=factor,
            percent=int(values[factor]),
            late=timing.late,
            scheduled_from=timing.in_force_from,
        )
        for factor, timing in timings.items()
        if factor in values
    )
    signals.factors_reported.send(FactorReport, instance=report)
    return report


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
        raise RefusedError("Only a standing value whose tariff expects a traffic study can be set aside.")
    return _rule(value, None, reason, today, by)


def may_set_aside(value: FactorValue) -> bool:
    terms = value.report.account.tariff.report_terms(Factor(value.factor), value.report.received)
    return terms is not None and terms.study_expected and value.in_force_from is not None


def _rule(value: FactorValue, start: date | None, reason: str, today: date, by: str) -> FactorRuling:
    reason = entered_text(reason, field="reason", asking="Give the reason. The carrier will see it.")
    ruling = FactorRuling.objects.create(value=value, made=today, in_force_from=start, reason=reason, made_by=by)
    signals.factor_ruled_on.send(FactorRuling, instance=ruling)
    return ruling


@transaction.atomic
def report_methodology(
    *, account: Account, description: str, today: date, received: date | None = None, by: str = ""
) -> MethodologyReport:
    account = lock_account(account)
    received = received or today
    refuse_impossible_receipt(account, received=received, today=today)
    if account.tariff.methodology is None:
        raise RefusedError(f"The tariff of account {account} asks for no methodology report.", field="account")
    description = entered_text(description, field="description", asking="Describe how you work out your PIU.")
    return MethodologyReport.objects.create(
        account=account, received=received, description=description, submitted_by=by
    )


def send_methodology_notices(*, now: Moment) -> list[MethodologyNotice]:
    """Starts the notice period of each account that has missed this year's report."""
    codes = [tariff.code for tariff in catalog().valid() if isinstance(tariff, AccessTariff) and tariff.methodology]
    notices = []
    for account in Account.objects.filter(tariff_code__in=codes):
        today = account.day_of(now)
        deadline = selectors.unmet_methodology_deadline(account, today)
        if deadline is None or today <= deadline:
            continue
        with transaction.atomic():
            notice, is_new = MethodologyNotice.objects.get_or_create(
                account=account, year=today.year, defaults={"sent": today}
            )
            if is_new:
                signals.methodology_overdue.send(MethodologyNotice, instance=notice)
                notices.append(notice)
    return notices
