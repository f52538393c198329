from datetime import date

from django.db.models import QuerySet

from billing.accounts.models import Account
from billing.factors.models import FactorValue
from tariffs.rules import factors as rules
from tariffs.rules.calendar import ONE_DAY
from tariffs.rules.usage import BillFactors
from tariffs.vocabulary import Factor


def reported_values(account: Account) -> list[rules.ReportedValue]:
    """Every value that has not been set aside."""
    values = FactorValue.objects.filter(report__account=account).select_related("report").prefetch_related("rulings")
    return [
        rules.ReportedValue(Factor(value.factor), value.percent, value.report_id, value.report.received, start)
        for value in values
        if (start := value.in_force_from)
    ]


def bill_factors(account: Account, bill_date: date) -> BillFactors:
    return BillFactors(
        bill_date=bill_date,
        reported=rules.values_in_force(reported_values(account), bill_date),
        pvu_b=account.company.pvu_b,
        methodology_default=in_methodology_default(account, bill_date),
    )


def in_methodology_default(account: Account, bill_date: date) -> bool:
    methodology = account.tariff.methodology
    return methodology is not None and rules.in_methodology_default(
        methodology.on(bill_date),
        notices_sent=account.methodology_notices.values_list("sent", flat=True),
        reports_received=account.methodology_reports.values_list("received", flat=True),
        bill_date=bill_date,
    )


def timings(account: Account, received: date) -> dict[Factor, rules.Timing]:
    """What a report received that day would do, for each factor that the account's tariff takes."""
    tariff = account.tariff
    earlier = FactorValue.objects.filter(report__account=account, report__received__lte=received)
    reported_before = set(earlier.values_list("factor", flat=True))
    return {
        factor: rules.report_timing(tariff, terms, received=received, first_value=factor not in reported_before)
        for factor in Factor
        if (terms := tariff.report_terms(factor, received))
    }


def unmet_methodology_deadline(account: Account, today: date) -> date | None:
    """This year's deadline, when the account must meet it and has not."""
    methodology = account.tariff.methodology
    if methodology is None:
        return None
    deadline = rules.methodology_deadline(methodology.on(today), today.year)
    if account.opened > deadline or account.methodology_reports.filter(received__year=today.year).exists():
        return None
    return deadline


def late_values_waiting(today: date) -> QuerySet[FactorValue]:
    """Those that staff could still put in force early."""
    return FactorValue.objects.filter(late=True, scheduled_from__gt=today + ONE_DAY, rulings=None)
