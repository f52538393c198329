"""Monthly services: what is owed through the bill's month, less what earlier bills carried."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from billing.accounts.models import Account
from billing.charges.models import Service
from billing.common.steps import Step, counted, exact_money, rounded_step, stored
from billing.invoices.lines.monthly_rates import MonthlyRate, billed_rates, filed_rates
from billing.invoices.models import InvoiceLine, TrueUpLine, UsageGroup
from tariffs.rules.calendar import format_day, month_of
from tariffs.rules.charges import DAYS_IN_A_BILLING_MONTH, ServedMonth, minimum_period_cents, served_months
from tariffs.rules.money import format_money, round_to_cents


def recurring_lines(account: Account, month: date, new_groups: Sequence[UsageGroup]) -> Iterator[InvoiceLine]:
    for service in account.services.prefetch_related("lines", "reductions", "true_up_lines"):
        billed: Counter[tuple[date | None, str]] = Counter()
        earlier: list[InvoiceLine | TrueUpLine] = [*service.lines.all(), *service.true_up_lines.all()]
        for each in earlier:
            billed[each.service_month, each.jurisdiction] += each.cents
        for line in _owed(service, month, new_groups):
            key = line.service_month, line.jurisdiction
            if key in billed:
                if line.cents != billed[key]:
                    yield _less(line, billed[key])
            elif line.cents or line.service_month:  # A month at $0.00 shows once, so that a free service is seen.
                yield line


def _owed(service: Service, bill_month: date, new_groups: Sequence[UsageGroup]) -> Iterator[InvoiceLine]:
    """Everything that the service has cost, billed or not."""
    served = {
        each.month: each
        for each in served_months(first_day=service.first_day, last_day=service.last_day, through_month=bill_month)
    }
    rates = billed_rates(list(service.lines.all()), service.true_up_lines.all())
    rates |= {month: filed_rates(service, served[month], new_groups) for month in served.keys() - rates.keys()}
    for month in sorted(rates):
        for rate in rates[month]:
            yield month_line(service, rate, served[month]) if month in served else _unserved(service, rate, month)
    yield from minimum_lines(service, rates, bill_month)


def minimum_lines(
    service: Service, rates: Mapping[date, Sequence[MonthlyRate]], bill_month: date
) -> Iterator[InvoiceLine]:
    """One for each jurisdiction. `rates` are those of each month up to the bill's."""
    served = list(served_months(first_day=service.first_day, last_day=service.last_day, through_month=bill_month))
    stopped = [
        units
        for units in _units(service)
        if units.last_day and month_of(units.last_day) <= bill_month and not units.minimum_waived
    ]
    for rate in rates.get(month_of(service.first_day), ()):
        if not (stopped and served):
            yield _no_minimum(service, rate)
            continue
        alike = [
            (each, days)
            for days in served
            for each in rates[days.month]
            if each.portion.jurisdiction == rate.portion.jurisdiction
        ]
        yield _minimum(service, rate.over(served[0]), stopped, alike)


@dataclass(frozen=True)
class _Units:
    """Those of a service's units that stop on the same day."""

    quantity: int
    last_day: date | None
    minimum_waived: bool

    def days_of(self, served: ServedMonth) -> ServedMonth:
        return ServedMonth(served.first_day, min(served.last_day, self.last_day or date.max))

    def part_of(self, served: ServedMonth) -> Fraction:
        return self.days_of(served).part if self.days_of(served).days > 0 else Fraction()

    def dollars(self, rate: MonthlyRate, served: ServedMonth) -> Fraction:
        part = self.part_of(served)
        return part and self.quantity * part * rate.over(self.days_of(served)).unit_dollars


def _units(service: Service) -> list[_Units]:
    rest = _Units(service.quantity, service.last_day, service.minimum_waived)
    if service.void:
        return [rest]
    return [
        rest,
        *(
            _Units(each.quantity, min(each.last_day, service.last_day or date.max), each.minimum_waived)
            for each in service.reductions.all()
        ),
    ]


def _filled(line: InvoiceLine, what: str, cents: int, steps: Sequence[Step]) -> InvoiceLine:
    line.description, line.cents, line.steps = f"{line.service}, {what}", cents, stored(steps)
    return line


def month_line(service: Service, rate: MonthlyRate, served: ServedMonth) -> InvoiceLine:
    first, last, rate = served.first_day, served.last_day, rate.over(served)
    quantity = sum(units.quantity for units in _units(service) if units.part_of(served) == served.part)
    fewer = [units for units in _units(service) if 0 < units.part_of(served) < served.part]
    dollars = sum((units.dollars(rate, served) for units in _units(service)), Fraction())
    if served.whole:
        what, counts_as, of_month = f"{first:%B %Y}", "a whole calendar month", "1 month"
    else:
        what = format_day(first) if first == last else f"{first:%B} {first.day} to {last.day}, {first.year}"
        counts_as = f"{counted(served.days, 'day')}, of a month counted as {DAYS_IN_A_BILLING_MONTH}"
        of_month = f"{served.part * DAYS_IN_A_BILLING_MONTH}/{DAYS_IN_A_BILLING_MONTH}"
    priced = f"{quantity:,} × {exact_money(rate.rate)} × {of_month}{rate.portion.times_share}"
    for units in fewer:
        days = f"{units.part_of(served) * DAYS_IN_A_BILLING_MONTH}/{DAYS_IN_A_BILLING_MONTH}"
        priced += (
            f", plus {units.quantity:,} that stopped sooner × {exact_money(rate.over(units.days_of(served)).rate)} × "
            f"{days}{rate.portion.times_share}"
        )
    steps = [
        Step("Rate", rate.source, exact_money(rate.rate), rate.cited.section),
        Step("Period", f"{format_day(first)} to {format_day(last)}: {counts_as}.", of_month),
        *rate.portion.share_steps(),
        rounded_step("Charge", priced, dollars),
    ]
    line = _filled(rate.new_line(service, served.month), what, round_to_cents(dollars), steps)
    if not fewer:
        line.quantity, line.unit, line.rate = quantity, "month", rate.cited.rate
    return line


def _unserved(service: Service, rate: MonthlyRate, month: date) -> InvoiceLine:
    step = Step("Charge", f"The service did not run in {month:%B %Y}.", format_money(0))
    return _filled(rate.new_line(service, month), f"{month:%B %Y}", 0, [step])


def _minimum(
    service: Service, rate: MonthlyRate, stopped: Sequence[_Units], months: Sequence[tuple[MonthlyRate, ServedMonth]]
) -> InvoiceLine:
    terms = service.account.tariff.services.on(service.first_day)
    cents = charged_cents = least_cents = 0
    for units in stopped:
        charged = sum(round_to_cents(units.dollars(each, served)) for each, served in months)
        short = minimum_period_cents(
            monthly_dollars=rate.unit_dollars * units.quantity, months=terms.minimum_months, charged_cents=charged
        )
        if short or len(stopped) == 1:
            cents, charged_cents = cents + short, charged_cents + charged
            least_cents += terms.minimum_months * round_to_cents(rate.unit_dollars * units.quantity)
    least = format_money(least_cents)
    steps = [
        Step("Minimum period", f"{counted(terms.minimum_months, 'month')} of the service.", least, terms.section),
        Step("Charged", "For the days on which it ran.", format_money(charged_cents)),
        Step("Charge", "What that falls short of the minimum.", format_money(cents)),
    ]
    line = _filled(rate.new_line(service, None), "rest of the minimum period", cents, steps)
    return line if rate.portion.share else line.citing(service.account.tariff, terms.section)


def _no_minimum(service: Service, rate: MonthlyRate) -> InvoiceLine:
    step = Step("Charge", "The service runs on, or its minimum period was waived.", format_money(0))
    return _filled(rate.new_line(service, None), "rest of the minimum period", 0, [step])


def _less(line: InvoiceLine, billed_cents: int) -> InvoiceLine:
    line.cents -= billed_cents
    line.steps += stored(
        [
            Step("Already billed", "On earlier bills.", format_money(billed_cents)),
            Step("Amount", "The charge, less what was already billed.", format_money(line.cents)),
        ]
    )
    line.description += ", less what was billed"
    line.quantity, line.unit, line.rate = None, "", ""
    return line
