"""An advance order's payment: held apart until service starts, and then credited for the part installed."""

from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from django.db import transaction

from billing.accounts.services import refuse_impossible_receipt
from billing.common.refusals import RefusedError, entered_cents, entered_text
from billing.ledger import posting
from billing.ledger.models import Book, EntryKind, PaymentMethod
from billing.ledger.services import record_payment
from billing.orders import pricing, timeline
from billing.orders.models import AdvanceKind, OrderStatus, ServiceOrder
from billing.orders.selectors import advance_held_cents
from tariffs.rules.calendar import add_business_days, format_day
from tariffs.rules.money import as_dollars, format_money, round_half_away

SAME_PAYMENT_WITHIN = timedelta(days=7)


def _due(order: ServiceOrder, accepted: date) -> date:
    advance = order.terms.advance
    return add_business_days(order.account.tariff, accepted, advance.payment_business_days if advance else 0)


def ask_for_payment(order: ServiceOrder, today: date) -> str:
    """Returns what to tell the carrier. The caller saves the order."""
    order.advance_cents, order.advance_trunks = pricing.estimate(order, today).least_cents, order.trunks
    if not order.advance_cents:
        return ""
    order.advance_due = _due(order, today)
    return (
        f" A non-refundable payment of {format_money(order.advance_cents)} is due by "
        f"{format_day(order.advance_due)}, or the order is cancelled."
    )


@transaction.atomic
def record_advance(
    *,
    order: ServiceOrder,
    amount: Decimal,
    today: date,
    received: date | None = None,
    reference: str = "",
    separate: bool = False,
    by: str = "",
) -> ServiceOrder:
    """`separate` says that a like payment on the account is other money."""
    order = timeline.locked(order, [OrderStatus.CONFIRMED])
    account, received, cents = order.account, received or today, entered_cents(amount, field="amount")
    if order.advance_due is None:
        raise RefusedError("No advance payment is due on this order.")
    refuse_impossible_receipt(account, received=received, today=today)
    if received > order.advance_due:
        raise RefusedError(
            f"It was due by {format_day(order.advance_due)}. Record it as a payment on the account.", field="received"
        )
    if cents > (owed := order.advance_cents - advance_held_cents(order)):
        raise RefusedError(
            f"Only {format_money(owed)} is due. Record any more as a payment on the account.", field="amount"
        )
    days = (received - SAME_PAYMENT_WITHIN, received + SAME_PAYMENT_WITHIN)
    if not separate and (like := account.payments.filter(cents=cents, received__range=days, reversal=None).first()):
        raise RefusedError(
            f"{like} may be this same money. Reverse it first, or say that this is a separate payment.",
            field="separate",
        )
    _move(order, AdvanceKind.RECEIVED, cents, Book.CASH, today, by, reference=reference.strip(), counts_from=received)
    summary = f"{format_money(cents)} received on {format_day(received)}."
    if cents == owed:
        order.advance_due = None
    else:
        summary += f" {format_money(owed - cents)} is still due."
    timeline.record(order, "Advance payment", today=today, by=by, by_staff=True, summary=summary)
    return order


@transaction.atomic
def reverse_advance(*, order: ServiceOrder, reason: str, today: date, by: str = "") -> ServiceOrder:
    """For money that bounced or was entered by mistake. The payment is then due afresh."""
    order = timeline.locked(order, [OrderStatus.CONFIRMED])
    reason = entered_text(reason, field="reason", asking="Give the reason. The carrier will see it.")
    if not (held := advance_held_cents(order)):
        raise RefusedError("No advance payment is recorded on this order.")
    _move(order, AdvanceKind.REVERSED, -held, Book.CASH, today, by)
    order.advance_due = _due(order, today)
    summary = (
        f"{format_money(held)} is reversed. "
        f"{format_money(order.advance_cents)} is due by {format_day(order.advance_due)}."
    )
    timeline.record(order, "Advance payment reversed", today=today, by=by, by_staff=True, summary=summary, text=reason)
    return order


def release(order: ServiceOrder, *, credited_trunks: int, today: date, by: str) -> str:
    """Credits the part for those trunks, and keeps the rest. Returns what to tell the carrier."""
    if not (held := advance_held_cents(order)):
        return ""
    credited, said = round_half_away(held * min(Fraction(1), Fraction(credited_trunks, order.advance_trunks))), ""
    if credited:
        order.advance_moves.create(kind=AdvanceKind.CREDITED, day=today, cents=-credited, entered_by=by)
        record_payment(
            account=order.account,
            amount=as_dollars(credited),
            method=PaymentMethod.PREPAID,
            advance_basis=f"Paid on advance order {order.pon}.",
            today=today,
            by=by,
        )
        said = f" {format_money(credited)} of the advance payment is credited to the account."
    if kept := held - credited:
        _move(order, AdvanceKind.FORFEITED, -kept, Book.FORFEITS, today, by)
        said += f" {format_money(kept)} of the advance payment is forfeited."
    return said


def _move(
    order: ServiceOrder,
    kind: AdvanceKind,
    cents: int,
    other_book: Book,
    today: date,
    by: str,
    *,
    reference: str = "",
    counts_from: date | None = None,
) -> None:
    order.advance_moves.create(kind=kind, day=counts_from or today, cents=cents, reference=reference, entered_by=by)
    posting.post(
        account=order.account,
        day=today,
        counts_from=counts_from,
        kind=EntryKind.ORDER_ADVANCE,
        debit=other_book,
        credit=Book.ORDER_ADVANCES,
        cents=cents,
        memo=f"Advance payment on order {order.pon} {kind} {reference}".strip(),
    )
