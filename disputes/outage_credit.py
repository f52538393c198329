"""What an outage would earn beside those already granted on its service, and the working."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import partial

from billing.charges.models import Service
from billing.common.steps import Step, exact_money, rounded_step
from billing.invoices.lines.monthly_rates import monthly_dollars
from disputes.models import OutageStatus
from tariffs.rules import outages as rules
from tariffs.rules.calendar import format_moment
from tariffs.rules.money import format_exact, format_money
from tariffs.rules.outages import Outage, OutageCredit
from tariffs.schema.receivables import OutageTerms


@dataclass(frozen=True)
class Estimate:
    cents: int
    steps: list[Step]
    earns_right_to_cancel: bool


def terms_of(service: Service, day: date) -> OutageTerms:
    return service.account.tariff.outages.on(day)


def _granted(service: Service) -> list[Outage]:
    return [claim.outage for claim in service.outage_claims.filter(status=OutageStatus.GRANTED)]


def _credits(service: Service, terms: OutageTerms, outages: Sequence[Outage]) -> list[OutageCredit]:
    return rules.outage_credits(
        terms, outages, zone=service.account.time_zone, monthly_dollars=partial(monthly_dollars, service)
    )


def may_claim(service: Service, today: date) -> bool:
    """Whether it ran on any day whose outage could still be claimed."""
    last_day = min(service.last_day or today, today)
    return service.first_day <= today <= rules.last_day_to_claim(terms_of(service, last_day), last_day)


def may_cancel(service: Service, today: date) -> bool:
    return may_cancel_after(service, today, _granted(service), partial(monthly_dollars, service))


def may_cancel_after(
    service: Service, today: date, granted: Sequence[Outage], dollars: Callable[[date], Fraction]
) -> bool:
    """`dollars` prices a month of the service on a day."""
    if service.last_day and service.last_day <= today:
        return False
    terms = terms_of(service, today)
    credits = rules.outage_credits(terms, granted, zone=service.account.time_zone, monthly_dollars=dollars)
    return rules.earns_right_to_cancel(terms, credits)


def estimate(service: Service, outage: Outage) -> Estimate:
    terms, granted = terms_of(service, service.account.day_of(outage.start)), _granted(service)
    before, after = _credits(service, terms, granted), _credits(service, terms, [*granted, outage])
    cents = sum(credit.cents for credit in after) - sum(credit.cents for credit in before)
    own = next(credit for credit in after if any(each is outage for each in credit.outages))
    steps = list(_steps(service, terms, own))
    if cents != own.cents:
        working = "Already credited for outages that count with this one, or that share its month's limit."
        steps += [
            Step("Earlier claims", working, format_money(cents - own.cents)),
            Step("This claim", "The difference.", format_money(cents)),
        ]
    return Estimate(cents, steps, rules.earns_right_to_cancel(terms, after))


def _length(hours: Fraction) -> str:
    minutes, seconds = divmod(int(hours * 3600), 60)
    return f"{minutes // 60} h {minutes % 60} min{f' {seconds} s' if seconds else ''}"


def _steps(service: Service, terms: OutageTerms, credit: OutageCredit) -> Iterator[Step]:
    zone, monthly = service.account.time_zone, exact_money(credit.monthly_dollars)
    for outage in credit.outages:
        yield Step(
            "Outage",
            f"{format_moment(outage.start, zone)} to {format_moment(outage.end, zone)}.",
            _length(outage.hours),
        )
    yield Step(
        "Monthly charge",
        f"{service}, quantity {service.quantity_on(service.account.day_of(credit.outages[0].start)):,}.",
        monthly,
    )
    if credit.days is not None:
        length = _length(credit.hours) + (", counted as one outage" if len(credit.outages) > 1 else "")
        yield Step("Days credited", f"The tariff's schedule for {length}.", format_exact(credit.days, 4), terms.section)
        yield rounded_step("Credit", f"{monthly} × {format_exact(credit.days, 4)}/30", credit.dollars, terms.section)
    elif (hourly := terms.hourly) and credit.uncapped_cents:
        working = (
            f"{monthly} × {format_exact(rules.counted_hours(hourly, credit.hours), 4)} hours/{hourly.hours_in_month}"
        )
        yield rounded_step("Credit", working, credit.dollars, terms.section)
    elif hourly:
        working = (
            f"The tariff credits outages of {hourly.from_hours} hours or more"
            f"{f' that earn over ${hourly.credit_over}' if hourly.credit_over else ''}."
        )
        yield Step("Credit", working, format_money(0), terms.section)
    if credit.cents != credit.uncapped_cents:
        working = "The outages that start in one month earn at most that month's charge."
        yield Step("Limited to", working, format_money(credit.cents), terms.section)
