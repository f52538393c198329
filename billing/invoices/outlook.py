"""What a factor report sent today would do, told in bills."""

from dataclasses import dataclass
from datetime import date

from billing.accounts.models import Account
from billing.factors import selectors as factors
from billing.invoices.schedule import first_bill_from
from tariffs.rules import factors as rules
from tariffs.rules.calendar import add_months, quarter_of
from tariffs.rules.factors import ReportedValue, Timing
from tariffs.vocabulary import Factor


@dataclass(frozen=True)
class FactorOutlook:
    factor: Factor
    section: str
    timing: Timing
    first_bill: date
    next_deadline: date
    """This quarter's, unless it has passed or been met."""
    on_next_bill: ReportedValue | None
    reported_this_quarter: bool = False


def factor_outlook(account: Account, today: date) -> list[FactorOutlook]:
    tariff, values = account.access_tariff, factors.reported_values(account)
    on_next_bill = rules.values_in_force(
        factors.usable_values(account, today), first_bill_from(account, today, today=today)
    )
    this_quarter = {value.factor for value in values if value.received >= quarter_of(today)}
    return [
        FactorOutlook(
            factor=factor,
            section=terms.section,
            timing=timing,
            first_bill=first_bill_from(account, timing.in_force_from, today=today),
            next_deadline=timing.due
            if today <= timing.due and factor not in this_quarter
            else rules.report_deadline(tariff, terms, add_months(today, 3)),
            on_next_bill=on_next_bill.get(factor),
            reported_this_quarter=factor in this_quarter,
        )
        for factor, timing in factors.timings(account, today).items()
        if (terms := tariff.report_terms(factor, today))
    ]


@dataclass(frozen=True)
class ReportDue:
    day: date
    factors: list[Factor]
    section: str
    others: dict[Factor, date]
    """Those that the same report may give, and that are due later."""


def reports_due(account: Account, outlooks: list[FactorOutlook], today: date) -> list[ReportDue]:
    """What is late this quarter, if anything, and then the next deadline.

    A report may leave factors as they are, so one value meets the deadline of all that are due on the same day.
    """
    met = {each.timing.due for each in outlooks if each.reported_this_quarter}

    def wanted(each: FactorOutlook) -> bool:
        # A carrier need never give a PVU-A. One that has none in force is neither late with it nor asked again.
        done_without = each.factor is Factor.PVU_A and not each.on_next_bill and (met or each.timing.due < today)
        return not done_without and each.timing.due not in met and account.opened <= each.timing.due

    unmet = [each for each in outlooks if wanted(each)]
    late = [(each.timing.due, each) for each in unmet if each.timing.due < today]
    coming = [(each.timing.due, each) for each in unmet if each.timing.due >= today] or [
        (rules.report_deadline(account.access_tariff, terms, add_months(today, 3)), each)
        for each in outlooks
        if (terms := account.access_tariff.report_terms(each.factor, today))
    ]
    return [_first_due(dated) for dated in (late, coming) if dated]


def next_report_day(account: Account, outlooks: list[FactorOutlook], today: date) -> date | None:
    """In the past while a report is late."""
    return min((due.day for due in reports_due(account, outlooks, today)), default=None)


def _first_due(dated: list[tuple[date, FactorOutlook]]) -> ReportDue:
    first = min(day for day, _ in dated)
    outlooks = [each for day, each in dated if day == first]
    others = {each.factor: day for day, each in dated if day != first}
    return ReportDue(first, [each.factor for each in outlooks], outlooks[0].section, others)
