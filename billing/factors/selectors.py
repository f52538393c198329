from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet

from billing.accounts.models import Account, Office
from billing.factors.models import FactorReport, FactorValue, PiuHold
from tariffs.rules import factors as rules
from tariffs.rules.calendar import ONE_DAY
from tariffs.rules.usage import BillFactors
from tariffs.vocabulary import Factor


@dataclass(frozen=True)
class Scope:
    """Where a value holds. With neither, on the whole account."""

    lata: str = ""
    office: Office | None = None

    def __bool__(self) -> bool:
        return bool(self.lata or self.office)

    def __str__(self) -> str:
        return self.office.clli if self.office else f"LATA {self.lata}" if self.lata else "the whole account"


def reported_values(account: Account) -> list[rules.ReportedValue]:
    """Every value that has not been set aside."""
    values = FactorValue.objects.filter(report__account=account).select_related("report__office")
    return [
        rules.ReportedValue(
            Factor(value.factor),
            value.percent,
            value.report_id,
            value.report.received,
            start,
            lata=value.report.lata,
            end_office=value.report.office.clli if value.report.office else "",
            replaces_narrowed=value.report.replaces_narrowed,
        )
        for value in values.prefetch_related("rulings")
        if (start := value.in_force_from)
    ]


def without_pius_from(report: FactorReport, values: list[rules.ReportedValue]) -> list[rules.ReportedValue]:
    return [
        value
        for value in values
        if value.factor is Factor.PVU_A or (value.received, value.report_id) < (report.received, report.pk)
    ]


def usable_values(account: Account, bill_date: date) -> list[rules.ReportedValue]:
    """Without those that an audit has on hold that day."""
    values = reported_values(account)
    holds = PiuHold.objects.filter(report__account=account, first_day__lte=bill_date).exclude(last_day__lt=bill_date)
    for hold in holds.select_related("report") if values else ():
        values = without_pius_from(hold.report, values)
    return values


def values_by_office(
    account: Account, values: list[rules.ReportedValue], day: date
) -> dict[str, dict[Factor, rules.ReportedValue]]:
    return {
        office.clli: rules.values_in_force(values, day, lata=office.lata, end_office=office.clli)
        for office in account.offices()
    }


def bill_factors(account: Account, bill_date: date) -> BillFactors:
    values = usable_values(account, bill_date)
    narrowed = any(value.lata or value.end_office for value in values)
    return BillFactors(
        bill_date=bill_date,
        reported=rules.values_in_force(values, bill_date),
        pvu_b=account.company.pvu_b_on(bill_date),
        methodology_default=in_methodology_default(account, bill_date),
        by_office=values_by_office(account, values, bill_date) if narrowed else {},
    )


def narrow_scopes(account: Account, today: date) -> list[Scope]:
    """The LATAs or end offices for which the account's tariff takes values of their own."""
    offices = account.offices()
    if account.access_tariff.jurisdiction.on(today).narrowed_by == "lata":
        return [Scope(lata=lata) for lata in sorted({office.lata for office in offices} - {""})]
    return [Scope(office=office) for office in offices]


def in_methodology_default(account: Account, bill_date: date) -> bool:
    methodology = account.access_tariff.methodology
    return methodology is not None and rules.in_methodology_default(
        methodology.on(bill_date),
        notices_sent=account.methodology_notices.values_list("sent", flat=True),
        reports_received=account.methodology_reports.values_list("received", flat=True),
        bill_date=bill_date,
    )


def timings(account: Account, received: date) -> dict[Factor, rules.Timing]:
    """What a report received that day would do, for each factor that the account's tariff takes."""
    tariff = account.access_tariff
    earlier = FactorValue.objects.filter(report__account=account, report__received__lte=received)
    reported_before = set(earlier.values_list("factor", flat=True))
    return {
        factor: rules.report_timing(tariff, terms, received=received, first_value=factor not in reported_before)
        for factor in Factor
        if (terms := tariff.report_terms(factor, received))
    }


def unmet_methodology_deadline(account: Account, today: date) -> date | None:
    """This year's deadline, when the account must meet it and has not."""
    methodology = account.access_tariff.methodology
    if methodology is None:
        return None
    deadline = rules.methodology_deadline(methodology.on(today), today.year)
    if account.opened > deadline or account.methodology_reports.filter(received__year=today.year).exists():
        return None
    return deadline


def late_values_waiting(today: date) -> QuerySet[FactorValue]:
    """Those that staff could still put in force early."""
    return FactorValue.objects.filter(late=True, scheduled_from__gt=today + ONE_DAY, rulings=None)
