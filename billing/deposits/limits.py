"""The most that a tariff lets the company take as security."""

from dataclasses import dataclass, fields
from datetime import date
from fractions import Fraction

from billing.accounts.models import Account
from billing.invoices.lines.monthly_rates import monthly_cents
from billing.invoices.models import InvoiceLine, LineKind
from billing.ledger.selectors import waiting
from tariffs.rules.money import format_money, round_half_away

BILLS_AVERAGED = 3


@dataclass(frozen=True)
class Estimate:
    """In cents. Staff give these for an account with no history; None takes the figure from the books."""

    usage: int | None = None
    recurring: int | None = None
    one_time: int | None = None
    termination: int | None = None

    @property
    def source(self) -> str:
        return (
            "as staff estimate it"
            if any(getattr(self, each.name) is not None for each in fields(self))
            else "from the books"
        )


@dataclass(frozen=True)
class Limit:
    cents: int | None
    basis: str


def _usage(account: Account, estimate: Estimate) -> int:
    if estimate.usage is not None:
        return estimate.usage
    bills = list(account.invoices.order_by("-month")[:BILLS_AVERAGED])
    billed = InvoiceLine.objects.filter(invoice__in=bills, kind=LineKind.USAGE).values_list("cents", flat=True)
    return round_half_away(Fraction(sum(billed), len(bills) or 1))


def _recurring(account: Account, estimate: Estimate, today: date) -> int:
    if estimate.recurring is not None:
        return estimate.recurring
    services = account.services.exclude(last_day__lt=today)
    return sum(monthly_cents(service, today) for service in services if not service.void)


def _one_time(account: Account, estimate: Estimate) -> int:
    if estimate.one_time is not None:
        return estimate.one_time
    return sum(charge.cents for charge in waiting(account.pending_charges.filter(kind=LineKind.ONE_TIME)))


def _limit(months: int, monthly: int, extra: int, extra_name: str, estimate: Estimate, section: str) -> Limit:
    plus = f" + {format_money(extra)} {extra_name}" if extra else ""
    return Limit(
        months * monthly + extra, f"{months} × {format_money(monthly)} a month{plus}, {estimate.source} (§ {section})"
    )


def deposit_limit(account: Account, estimate: Estimate, today: date) -> Limit:
    tariff = account.tariff
    terms = tariff.deposit.on(today)
    if terms.most_months is None:
        return Limit(None, f"no limit (§ {terms.section})")
    months = max(terms.most_months, tariff.services.on(today).minimum_months)
    monthly = _usage(account, estimate) + _recurring(account, estimate, today)
    return _limit(months, monthly, estimate.termination or 0, "termination charge", estimate, terms.section)


def advance_limit(account: Account, estimate: Estimate, today: date) -> Limit:
    terms = account.tariff.advance_payment.on(today)
    monthly = (0 if terms.of == "recurring" else _usage(account, estimate)) + (
        0 if terms.of == "usage" else _recurring(account, estimate, today)
    )
    one_time = _one_time(account, estimate) if terms.plus_one_time else 0
    return _limit(terms.most_months, monthly, one_time, "one-time charges", estimate, terms.section)
