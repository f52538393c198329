"""Special construction: the company names a price, and the carrier accepts it before any work starts."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.charges.pricing import offered_charge
from billing.common.refusals import RefusedError, entered_cents, entered_text
from billing.orders import timeline
from billing.orders.models import DESK_KINDS, MOST_TERM_MONTHS, OrderStatus, Quote, ServiceOrder
from tariffs.rules.calendar import format_day


@transaction.atomic
def quote_construction(
    *,
    order: ServiceOrder,
    description: str,
    one_time: Decimal,
    open_until: date,
    today: date,
    monthly: Decimal | None = None,
    term_months: int | None = None,
    by: str = "",
) -> Quote:
    order = timeline.locked(order, [OrderStatus.SUBMITTED])
    if order.kind in DESK_KINDS:
        raise RefusedError("This order builds nothing.")
    if open_until < today:
        raise RefusedError("That day has passed.", field="open_until")
    if term_months is not None and not (monthly and 1 <= term_months <= MOST_TERM_MONTHS):
        raise RefusedError(f"A term is 1 to {MOST_TERM_MONTHS} months of a monthly charge.", field="term_months")
    offered_charge(order.account, order.terms.elements.construction, "occurrence")
    if monthly:
        offered_charge(order.account, order.terms.elements.construction_monthly, "month")
    quote = order.quotes.create(
        description=entered_text(description, field="description", asking="Say what is to be built.").rstrip(".")[:200],
        one_time_cents=entered_cents(one_time, field="one_time", may_be_zero=True),
        monthly_cents=entered_cents(monthly or Decimal(0), field="monthly", may_be_zero=True),
        term_months=term_months,
        open_until=open_until,
    )
    summary = f"{quote}. Accept it by {format_day(open_until)}, or cancel the order."
    timeline.record(order, "Quoted", today=today, by=by, by_staff=True, summary=summary)
    return quote


@transaction.atomic
def accept_quote(*, order: ServiceOrder, quote: int, today: date, by: str = "", by_staff: bool = False) -> ServiceOrder:
    """`quote` is the id of the one that the carrier saw."""
    order = timeline.locked(order, [OrderStatus.SUBMITTED])
    latest = order.quote
    if latest is None or latest.accepted:
        raise RefusedError("No quote awaits your answer.")
    if latest.pk != quote:
        raise RefusedError("That is not the latest quote. Look at the order again.")
    if today > latest.open_until:
        raise RefusedError(f"The quote ran out on {format_day(latest.open_until)}. Ask for a new one.")
    latest.accepted = today
    latest.save()
    timeline.record(
        order, "Quote accepted", today=today, by=by, by_staff=by_staff, summary=f"The quote is accepted. {latest}."
    )
    return order
