"""What a carrier can do next with an order, and what each step would cost.

The portal, the API and the admin share this.
"""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from django import forms

from billing.orders import cancellations, pricing, provisioning, quotes, selectors, supplements
from billing.orders.forms import NewDateForm, NewDesignForm, NewSizeForm, QuoteAcceptanceForm, RemarkForm
from billing.orders.models import DESK_KINDS, OrderKind, OrderStatus, ServiceOrder
from tariffs.rules.calendar import format_day
from tariffs.rules.money import format_money, round_half_away


@dataclass(frozen=True)
class NextStep:
    label: str
    form: type[forms.Form]
    service: Callable[..., object]
    possible: Callable[[ServiceOrder, date], bool]
    consequences: Callable[[ServiceOrder, date], list[str]]


def _may_supplement(order: ServiceOrder, today: date) -> bool:
    return order.pending and not supplements.why_no_supplement(order, today)


def _may_cancel(order: ServiceOrder, today: date) -> bool:
    over = order.kind in DESK_KINDS and order.confirmed_date is not None and order.confirmed_date < today
    return order.pending and not (order.for_cause or over or cancellations.why_too_late(order, today))


def _may_accept_quote(order: ServiceOrder, today: date) -> bool:
    quote = order.quote if order.status == OrderStatus.SUBMITTED else None
    return quote is not None and not quote.accepted and today <= quote.open_until


def _of_taking(order: ServiceOrder, today: date) -> list[str]:
    first_day = selectors.billing_starts_if_taken(order, today)
    cost = pricing.estimate(order, first_day)
    monthly = f", and {format_money(cost.monthly_cents)} a month" if cost.monthly else ""
    return [f"Billing runs from {format_day(first_day)}: {format_money(cost.one_time_cents)} once{monthly}."]


def _answer_and_price(order: ServiceOrder, element: str, today: date) -> list[str]:
    if order.status == OrderStatus.SUBMITTED:
        return ["The order is not confirmed yet, so the change is free and takes effect at once."]
    charges = pricing.priced(order, element, 1, today)
    price = (
        [f"It costs {format_money(sum(each.cents for each in charges))} (§ {charges[0].section})."] if charges else []
    )
    return ["The billing office will accept or decline it.", *price]


def _of_a_new_date(order: ServiceOrder, today: date) -> list[str]:
    terms = order.terms
    said = _answer_and_price(order, terms.elements.date_change, today)
    if terms.expedite_most_percent is not None:
        trial = copy(order)
        trial.expedited_from = None
        most = round_half_away(
            pricing.estimate(trial, today).one_time_cents * Fraction(terms.expedite_most_percent) / 100
        )
        said.append(
            f"Each day gained on the standard date adds its share of the one-time charges, up to {format_money(most)}."
        )
    if terms.changes.most_slip_days is not None and order.original_date:
        said.append(
            f"A date more than {terms.changes.most_slip_days} days after {format_day(order.original_date)} "
            "cancels the order and reissues it. " + _of_cancelling(order, today)[0]
        )
    return said


def _of_a_new_size(order: ServiceOrder, today: date) -> list[str]:
    more = (
        "take effect at once"
        if order.status == OrderStatus.SUBMITTED
        else "need the billing office's answer, and may move the date"
    )
    if order.terms.changes.more_trunks_is_new_order or order.advance_trunks:
        more = "become an order of their own"
    return [
        f"Give the new total. More trunks {more}.",
        f"Fewer trunks are a partial cancellation. {_of_cancelling(order, today)[0]}",
    ]


def _of_cancelling(order: ServiceOrder, today: date) -> list[str]:
    changes, oral = order.terms.changes, selectors.undecided_supplement(order)
    spent = "You pay what the company has spent so far"
    if changes.cancellation_less_salvage:
        spent += ", less salvage, and at most the minimum period, the installation and what others levy"
    as_of = oral.received if oral and not oral.trunks else today
    return [cancellations.why_free(order, as_of) or f"{spent} (§ {changes.cancellation_section or changes.section})."]


NEXT_STEPS = {
    "take": NextStep(
        "Accept the service",
        forms.Form,
        provisioning.take_service,
        lambda order, _: order.status == OrderStatus.READY,
        _of_taking,
    ),
    "accept-quote": NextStep(
        "Accept the quote",
        QuoteAcceptanceForm,
        quotes.accept_quote,
        _may_accept_quote,
        lambda order, _: [f"{order.quote}."],
    ),
    "change-date": NextStep(
        "Change or expedite the date", NewDateForm, supplements.change_date, _may_supplement, _of_a_new_date
    ),
    "change-size": NextStep(
        "More or fewer trunks",
        NewSizeForm,
        supplements.change_size,
        lambda order, today: order.kind == OrderKind.NEW_SERVICE and _may_supplement(order, today),
        _of_a_new_size,
    ),
    "change-design": NextStep(
        "Change the design",
        NewDesignForm,
        supplements.change_design,
        _may_supplement,
        lambda order, today: [
            *_answer_and_price(order, order.terms.elements.design_change, today),
            "Another office or service needs another order.",
        ],
    ),
    "cancel": NextStep("Cancel the order", RemarkForm, cancellations.cancel_order, _may_cancel, _of_cancelling),
}


def open_steps(order: ServiceOrder, today: date) -> dict[str, NextStep]:
    return {name: step for name, step in NEXT_STEPS.items() if step.possible(order, today)}
