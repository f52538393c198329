"""Monthly services: what is owed through the bill's month, less what earlier bills carried."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date

from billing.accounts.models import Account
from billing.charges.models import Service
from billing.common.steps import Step, counted, exact_money, rounded_step, stored
from billing.invoices.lines.monthly_rates import MonthlyRate, billed_rates, filed_rates
from billing.invoices.models import InvoiceLine, UsageGroup
from tariffs.rules.calendar import format_day, month_of
from tariffs.rules.charges import DAYS_IN_A_BILLING_MONTH, ServedMonth, minimum_period_cents, served_months
from tariffs.rules.money import format_money, round_to_cents


def recurring_lines(account: Account, month: date, new_groups: Sequence[UsageGroup]) -> Iterator[InvoiceLine]:
    for service in account.services.prefetch_related("lines"):
        billed: Counter[tuple[date | None, str]] = Counter()
        for line in service.lines.all():
            billed[line.service_month, line.jurisdiction] += line.cents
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
    rates = billed_rates(list(service.lines.all()))
    rates |= {month: filed_rates(service, served[month], new_groups) for month in served.keys() - rates.keys()}
    charged: Counter[str] = Counter()
    for month in sorted(rates):
        for rate in rates[month]:
            line = _month(service, rate, served[month]) if month in served else _unserved(service, rate, month)
            charged[line.jurisdiction] += line.cents
            yield line
    applies = bool(service.last_day and month_of(service.last_day) <= bill_month and not service.minimum_waived)
    for rate in rates.get(month_of(service.first_day), ()):
        yield _minimum(service, rate, charged[rate.portion.jurisdiction]) if applies else _no_minimum(service, rate)


def _filled(line: InvoiceLine, what: str, cents: int, steps: Sequence[Step]) -> InvoiceLine:
    line.description, line.cents, line.steps = f"{line.service}, {what}", cents, stored(steps)
    return line


def _month(service: Service, rate: MonthlyRate, served: ServedMonth) -> InvoiceLine:
    first, last, dollars = served.first_day, served.last_day, rate.dollars(service) * served.part
    if served.whole:
        what, counts_as, of_month = f"{first:%B %Y}", "a whole calendar month", "1 month"
    else:
        what = format_day(first) if first == last else f"{first:%B} {first.day} to {last.day}, {first.year}"
        counts_as = f"{counted(served.days, 'day')}, of a month counted as {DAYS_IN_A_BILLING_MONTH}"
        of_month = f"{served.part * DAYS_IN_A_BILLING_MONTH}/{DAYS_IN_A_BILLING_MONTH}"
    priced = f"{service.quantity:,} × {exact_money(rate.rate)} × {of_month}{rate.portion.times_share}"
    steps = [
        Step("Rate", rate.source, exact_money(rate.rate), rate.cited.section),
        Step("Period", f"{format_day(first)} to {format_day(last)}: {counts_as}.", of_month),
        *rate.portion.share_steps(),
        rounded_step("Charge", priced, dollars),
    ]
    line = _filled(rate.new_line(service, served.month), what, round_to_cents(dollars), steps)
    line.quantity, line.unit, line.rate = service.quantity, "month", rate.cited.rate
    return line


def _unserved(service: Service, rate: MonthlyRate, month: date) -> InvoiceLine:
    step = Step("Charge", f"The service did not run in {month:%B %Y}.", format_money(0))
    return _filled(rate.new_line(service, month), f"{month:%B %Y}", 0, [step])


def _minimum(service: Service, rate: MonthlyRate, charged_cents: int) -> InvoiceLine:
    terms, monthly = service.account.tariff.services.on(service.first_day), rate.dollars(service)
    cents = minimum_period_cents(monthly_dollars=monthly, months=terms.minimum_months, charged_cents=charged_cents)
    least = format_money(terms.minimum_months * round_to_cents(monthly))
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
