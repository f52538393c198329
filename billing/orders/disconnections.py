"""Ending a service: its notice, its minimum period, and the charge for a term cut short."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import groupby, islice

from django.db import transaction

from billing.accounts.services import refuse_if_closed
from billing.charges.models import Service
from billing.charges.pricing import parts_of
from billing.charges.services import keep_units, stop_units
from billing.common.refusals import RefusedError, entered_cents
from billing.common.steps import Step, counted, exact_money, rounded_step, stored
from billing.invoices.lines.monthly_rates import rates_on
from billing.ledger.models import PendingCharge
from billing.orders import pricing, selectors, timeline
from billing.orders.models import OrderStatus, ServiceOrder
from tariffs.rules.calendar import format_day, month_of
from tariffs.rules.charges import minimum_period_cents, served_months
from tariffs.rules.money import format_money, round_to_cents
from tariffs.rules.termination import discount_in_words, present_value, remaining_months
from tariffs.vocabulary import Jurisdiction, LineKind


@dataclass(frozen=True)
class Outlook:
    """What ending these units on that day would cost."""

    last_day: date
    minimum_cents: int
    remaining: list[Fraction]
    """The dollars of each month that is left of the term."""
    discount_percent: Decimal | None
    section: str
    discount_first_month: bool = True

    @property
    def remaining_cents(self) -> int:
        """Before any discount at the prime rate, which is not known until afterwards."""
        return round_to_cents(
            present_value(self.remaining, self.discount_percent or Decimal(0), self.discount_first_month)
        )


def _service(order: ServiceOrder) -> Service:
    if order.existing is None:
        raise RefusedError(f"{order} is not about an existing service.")
    return order.existing


def outlook(order: ServiceOrder) -> Outlook:
    service, last_day = _service(order), selectors.last_day(order)
    terms, remaining = order.account.tariff.services.on(order.ordered), []
    if service.term_ends and selectors.cuts_term_short(order):
        parts = parts_of(order.account, service.element, rates_on(service, last_day)[0].portion.share)
        remaining = [
            order.trunks
            * part_of_month
            * sum(Fraction(part.price_on(day, service.contract_rate)) * part.fraction for part in parts)
            for day, part_of_month in remaining_months(last_day=last_day, term_last_day=service.term_ends)
        ]
    section = (terms.for_cause_section if order.for_cause else None) or terms.termination_section or terms.section
    minimum = 0 if remaining else _minimum_cents(service, order.trunks, last_day)
    return Outlook(
        last_day, minimum, remaining, selectors.set_discount_percent(order), section, terms.discount_first_month
    )


def _minimum_cents(service: Service, quantity: int, last_day: date) -> int:
    months = service.account.tariff.services.on(service.first_day).minimum_months
    # Any service has met its minimum a month after that many months.
    served = list(
        islice(
            served_months(first_day=service.first_day, last_day=last_day, through_month=month_of(last_day)), months + 2
        )
    )
    if len(served) > months + 1:
        return 0
    charged = [
        (rate.portion.jurisdiction, round_to_cents(quantity * rate.unit_dollars * each.part))
        for each in served
        for rate in rates_on(service, each.first_day)
    ]
    return sum(
        minimum_period_cents(
            monthly_dollars=quantity * rate.unit_dollars,
            months=months,
            charged_cents=sum(cents for jurisdiction, cents in charged if jurisdiction == rate.portion.jurisdiction),
        )
        for rate in rates_on(service, service.first_day)
    )


def set_last_day(order: ServiceOrder, last_day: date, by: str) -> str:
    """Returns what to tell the carrier. Staff may waive the notice, but never stretch it."""
    if last_day > (latest := selectors.last_day(order)):
        raise RefusedError(f"The carrier's notice ends the service on {format_day(latest)} at the latest.", field="due")
    order.confirmed_date = last_day
    cut_short = selectors.cuts_term_short(order)
    # The rest of the term includes the rest of the minimum period.
    order.reduction = stop_units(
        service=_service(order), quantity=order.trunks, last_day=last_day, waive_minimum=cut_short, by=by
    )
    return (
        "The last day of service is "
        f"{format_day(last_day)}.{' A termination charge follows, for the rest of the term.' * cut_short}"
    )


def keep_service(order: ServiceOrder, today: date) -> None:
    if order.confirmed_date:
        refuse_if_closed(order.account)
        if today > order.confirmed_date:
            raise RefusedError(f"The service ended on {format_day(order.confirmed_date)}. Order it anew.")
        keep_units(service=_service(order), last_day=order.confirmed_date, reduction=order.reduction)
        order.reduction = None


@transaction.atomic
def charge_termination(
    *,
    order: ServiceOrder,
    today: date,
    prime_percent: Decimal | None = None,
    unpaid_one_time: Decimal | None = None,
    third_party: Decimal | None = None,
    avoided: Decimal | None = None,
    waive: bool = False,
    by: str = "",
) -> ServiceOrder:
    order = timeline.locked(order, [OrderStatus.CONFIRMED])
    if not selectors.cuts_term_short(order):
        raise RefusedError("This order cuts no term short.")
    if today < (day := selectors.day_to_price_termination(order)):
        raise RefusedError(f"The charge cannot be worked out before {format_day(day)}.")
    summary = "The termination charge is waived."
    if not waive:
        amounts = {"unpaid_one_time": unpaid_one_time, "third_party": third_party, "avoided": avoided}
        cents = {
            name: entered_cents(amount or Decimal(0), field=name, may_be_zero=True) for name, amount in amounts.items()
        }
        charged = pricing.bill(order, [_termination_charge(order, prime_percent, **cents)], day=today, by=by)
        summary = f"A termination charge of {format_money(charged)} goes on the next bill."
    return complete(order, summary, today, by)


def _termination_charge(
    order: ServiceOrder, prime_percent: Decimal | None, *, unpaid_one_time: int, third_party: int, avoided: int
) -> PendingCharge:
    ahead, tariff = outlook(order), order.account.tariff
    percent, rate = ahead.discount_percent, "the tariff's rate"
    if percent is None:
        if prime_percent is None or not 0 <= prime_percent <= 100:
            raise RefusedError("Give the prime rate, in percent.", field="prime_percent")
        percent, rate = prime_percent, f"the prime rate of {format_day(selectors.day_to_price_termination(order))}"
    if avoided and tariff.services.on(order.ordered).early_termination_discount == "none":
        raise RefusedError("This tariff makes no allowance for avoided costs.", field="avoided")
    worth = present_value(ahead.remaining, percent, ahead.discount_first_month)
    months = ", ".join(
        f"{counted(len(list(run)), 'month')} of {exact_money(dollars)}" for dollars, run in groupby(ahead.remaining)
    )
    discount = (
        f", with {discount_in_words(percent, ahead.discount_first_month)}, which is {rate}"
        if percent
        else ", not discounted"
    )
    others = (
        ("Unpaid one-time charges", unpaid_one_time),
        ("Third-party charges", third_party),
        ("Avoided costs", -avoided),
    )
    cents = max(0, round_to_cents(worth) + sum(cents for _, cents in others))
    steps = [
        rounded_step(
            "Rest of the term", f"After {format_day(ahead.last_day)}: {months}{discount}", worth, ahead.section
        ),
        *(Step(name, "Entered by the billing office.", format_money(amount)) for name, amount in others if amount),
        Step("Amount", "These added up, and never below zero.", format_money(cents)),
    ]
    return PendingCharge(
        kind=LineKind.ONE_TIME,
        description=f"Termination charge: {_service(order)}, order {order.pon}",
        element="termination",
        jurisdiction=Jurisdiction.INTRASTATE,
        cents=cents,
        steps=stored(steps),
    ).citing(tariff, ahead.section)


def complete(order: ServiceOrder, summary: str, today: date, by: str) -> ServiceOrder:
    order.status, order.ended = OrderStatus.COMPLETED, today
    summary = f"The service ended on {format_day(selectors.last_day(order))}. {summary}"
    timeline.record(order, "Completed", today=today, by=by, by_staff=True, summary=summary)
    return order
