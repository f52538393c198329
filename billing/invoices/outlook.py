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
        )
        for factor, timing in factors.timings(account, today).items()
        if (terms := tariff.report_terms(factor, today))
    ]
