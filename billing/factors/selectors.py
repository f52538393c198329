from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet

from billing.accounts.models import Account, Office
from billing.accounts.together import offices_of, rows_by_account
from billing.factors.models import (
    FactorReport,
    FactorRuling,
    FactorValue,
    MethodologyNotice,
    MethodologyReport,
    PiuHold,
)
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


@rows_by_account
def _values(accounts: Sequence[Account]) -> Iterator[tuple[int, tuple[rules.ReportedValue, bool]]]:
    """Each value, and whether it stands. One that was set aside keeps the day for which it was scheduled."""
    rulings = FactorRuling.objects.filter(value__report__account__among=accounts).order_by("pk")
    last_ruled = dict(rulings.values_list("value", "in_force_from"))
    rows = FactorValue.objects.filter(report__account__among=accounts).values_list(
        "pk", "report__account", "factor", "percent", "report", "report__received", "scheduled_from",
        "report__lata", "report__office__clli", "report__replaces_narrowed",
    )  # fmt: skip
    for pk, account_id, factor, percent, report, received, scheduled, lata, clli, replaces in rows:
        start = last_ruled.get(pk, scheduled)
        value = rules.ReportedValue(
            Factor(factor), percent, report, received, start or scheduled, lata, clli or "", replaces
        )
        yield account_id, (value, start is not None)


@rows_by_account
def _holds(accounts: Sequence[Account]) -> Iterable[tuple[int, PiuHold]]:
    holds = PiuHold.objects.filter(report__account__among=accounts).select_related("report")
    return ((hold.report.account_id, hold) for hold in holds)


@rows_by_account
def _methodology_received(accounts: Sequence[Account]) -> Iterable[tuple[int, date]]:
    return MethodologyReport.objects.filter(account__among=accounts).values_list("account", "received")


@rows_by_account
def _methodology_notices_sent(accounts: Sequence[Account]) -> Iterable[tuple[int, date]]:
    return MethodologyNotice.objects.filter(account__among=accounts).values_list("account", "sent")


def reported_values(account: Account) -> list[rules.ReportedValue]:
    """Every value that has not been set aside."""
    return [value for value, stands in _values(account) if stands]


def without_pius_from(report: FactorReport, values: list[rules.ReportedValue]) -> list[rules.ReportedValue]:
    return [
        value
        for value in values
        if value.factor is Factor.PVU_A or (value.received, value.report_id) < (report.received, report.pk)
    ]


def usable_values(account: Account, bill_date: date) -> list[rules.ReportedValue]:
    """Without those that an audit has on hold that day."""
    values = reported_values(account)
    for hold in _holds(account) if values else ():
        if hold.first_day <= bill_date <= (hold.last_day or date.max):
            values = without_pius_from(hold.report, values)
    return values


def values_by_office(
    account: Account, values: list[rules.ReportedValue], day: date
) -> dict[str, dict[Factor, rules.ReportedValue]]:
    return {
        office.clli: rules.values_in_force(values, day, lata=office.lata, end_office=office.clli)
        for office in offices_of(account)
    }


def any_narrowed(values: list[rules.ReportedValue]) -> bool:
    return any(value.lata or value.end_office for value in values)


def bill_factors(account: Account, bill_date: date) -> BillFactors:
    values = usable_values(account, bill_date)
    return BillFactors(
        bill_date=bill_date,
        reported=rules.values_in_force(values, bill_date),
        pvu_b=account.company.pvu_b_on(bill_date),
        methodology_default=in_methodology_default(account, bill_date),
        by_office=values_by_office(account, values, bill_date) if any_narrowed(values) else {},
    )


def narrow_scopes(account: Account, today: date) -> list[Scope]:
    """The LATAs or end offices for which the account's tariff takes values of their own."""
    offices = offices_of(account)
    if account.access_tariff.jurisdiction.on(today).narrowed_by == "lata":
        return [Scope(lata=lata) for lata in sorted({office.lata for office in offices} - {""})]
    return [Scope(office=office) for office in offices]


def in_methodology_default(account: Account, bill_date: date) -> bool:
    methodology = account.access_tariff.methodology
    return methodology is not None and rules.in_methodology_default(
        methodology.on(bill_date),
        notices_sent=_methodology_notices_sent(account),
        reports_received=_methodology_received(account),
        bill_date=bill_date,
    )


def timings(account: Account, received: date) -> dict[Factor, rules.Timing]:
    """What a report received that day would do, for each factor that the account's tariff takes."""
    tariff = account.access_tariff
    reported_before = {value.factor for value, _ in _values(account) if value.received <= received}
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
    if account.opened > deadline or any(day.year == today.year for day in _methodology_received(account)):
        return None
    return deadline


def late_values_waiting(today: date) -> QuerySet[FactorValue]:
    """Those that staff could still put in force early."""
    return FactorValue.objects.filter(late=True, scheduled_from__gt=today + ONE_DAY, rulings=None)
