"""Cancelling an order, in whole or in part, and what that costs."""

from copy import copy
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction

from billing.accounts.services import lock_account
from billing.common.refusals import RefusedError, entered_cents
from billing.common.steps import Step, stored
from billing.ledger.models import PendingCharge
from billing.orders import advances, pricing, provisioning, selectors, timeline
from billing.orders.models import (
    DESK_KINDS,
    PENDING,
    OrderStatus,
    ServiceOrder,
    Supplement,
    SupplementKind,
    SupplementStatus,
)
from tariffs.rules.calendar import format_day
from tariffs.rules.money import format_money
from tariffs.rules.orders import cancellation_cents, cancels_free
from tariffs.vocabulary import Jurisdiction, LineKind


def new_supplement(order: ServiceOrder, kind: SupplementKind, today: date, text: str, **asked: Any) -> Supplement:
    """Not saved."""
    return Supplement(
        order=order,
        number=order.supplements.count() + 1,
        kind=kind,
        status=SupplementStatus.WAITING,
        received=today,
        text=text.strip(),
        trunks_before=order.trunks,
        deadline=min(filter(None, (order.confirmed_date, asked.get("wanted"))), default=today),
        **{"trunks": order.trunks, **asked},
    )


def why_too_late(order: ServiceOrder, today: date) -> str:
    untaken = selectors.untaken_billing_starts(order)
    if untaken and untaken <= today and not selectors.undecided_supplement(order):
        return (
            f"Billing for this order started on {format_day(untaken)}. "
            "Order a disconnection once it shows under Services."
        )
    return ""


def why_free(order: ServiceOrder, cancelled: date) -> str:
    """Empty when staff will enter what has been spent."""
    if order.confirmed_date is None or order.kind in DESK_KINDS or order.advance_due:
        return "There is no charge."
    if order.advance_trunks:
        return "There is no further charge, but the advance payment for what is cancelled is not given back."
    if cancels_free(order.terms, due=order.confirmed_date, ready=order.ready, cancelled=cancelled):
        return (
            "There is no charge, "
            f"because the company is over {order.terms.changes.free_cancellation_after_late_days} days late."
        )
    return ""


def settle_or_leave_to_price(supplement: Supplement) -> str:
    free = why_free(supplement.order, supplement.received)
    supplement.status = SupplementStatus.DONE if free else SupplementStatus.COST_TO_FOLLOW
    return f" {free or 'What the company has spent so far will be charged.'}"


def carry_out(supplement: Supplement, today: date, by: str) -> str:
    """Cancels the whole order as of the supplement's date. Returns what to tell the carrier; the caller saves both."""
    order = supplement.order
    said, unpaid = settle_or_leave_to_price(supplement), order.advance_due is not None
    provisioning.end(order, OrderStatus.CANCELLED, supplement.received)
    # Part of a payment never bought the order, so it is not forfeited.
    released = advances.release(order, credited_trunks=order.advance_trunks if unpaid else 0, today=today, by=by)
    return said + released


@transaction.atomic
def cancel_order(
    *, order: ServiceOrder, today: date, text: str = "", by: str = "", by_staff: bool = False
) -> Supplement:
    """In writing. It counts from an oral notice that it confirms in time."""
    order = timeline.locked(order, PENDING)
    if order.for_cause and not by_staff:
        raise RefusedError("The company ended this service. Write to the billing office.")
    if too_late := why_too_late(order, today):
        raise RefusedError(too_late)
    oral = order.supplements.filter(status=SupplementStatus.AWAITING_WRITING, deadline__gte=today).first()
    supplement = oral or new_supplement(order, SupplementKind.CANCELLATION, today, text, trunks=0)
    summary = f"Cancelled as of {format_day(supplement.received)}.{carry_out(supplement, today, by)}"
    supplement.save()
    timeline.record(order, "Cancelled", today=today, by=by, by_staff=by_staff, summary=summary, text=text)
    return supplement


@transaction.atomic
def note_oral_cancellation(*, order: ServiceOrder, today: date, text: str = "", by: str = "") -> Supplement:
    order = timeline.locked(order, PENDING)
    days = order.terms.changes.oral_cancellation_writing_days
    if days is None or order.kind in DESK_KINDS:
        raise RefusedError("This order can be cancelled only in writing.")
    if why_not := why_too_late(order, today):
        raise RefusedError(why_not)
    if order.supplements.filter(status=SupplementStatus.AWAITING_WRITING):
        raise RefusedError("An oral cancellation is already noted.")
    order.supplements.filter(status=SupplementStatus.WAITING).update(status=SupplementStatus.LAPSED)
    supplement = new_supplement(order, SupplementKind.CANCELLATION, today, text, trunks=0)
    supplement.status, supplement.deadline = SupplementStatus.AWAITING_WRITING, today + timedelta(days)
    supplement.save()
    summary = (
        f"Confirm it by cancelling the order in the portal, or in writing, by {format_day(supplement.deadline)}. "
        "Otherwise the order stands."
    )
    timeline.record(order, "Cancelled by word of mouth", today=today, by=by, by_staff=True, summary=summary, text=text)
    return supplement


def had_it_begun_cents(supplement: Supplement) -> int:
    """The minimum period and the installation of what was cancelled."""

    def least(trunks: int) -> int:
        order = copy(supplement.order)
        order.trunks, order.expedited_from = trunks, None
        return pricing.estimate(order, supplement.received).least_cents if trunks else 0

    return least(supplement.trunks_before) - least(supplement.trunks)


@transaction.atomic
def charge_cancellation(
    *,
    supplement: Supplement,
    spent: Decimal,
    today: date,
    salvage: Decimal | None = None,
    third_party: Decimal | None = None,
    by: str = "",
) -> Supplement:
    """`spent` is everything; `third_party` is what others levy, which raises the limit where there is one."""
    lock_account(supplement.order.account)
    supplement = Supplement.objects.get(pk=supplement.pk)
    order, changes = supplement.order, supplement.order.terms.changes
    if supplement.status != SupplementStatus.COST_TO_FOLLOW:
        raise RefusedError(f"{supplement} has no cost to enter.")
    amounts = {"spent": spent, "salvage": salvage, "third_party": third_party}
    entered = {
        name: entered_cents(amount or Decimal(0), field=name, may_be_zero=True) for name, amount in amounts.items()
    }
    section, limit = changes.cancellation_section or changes.section, 0
    steps = [
        Step(
            "Spent",
            f"On this order up to {format_day(supplement.received)}, as the billing office found.",
            format_money(entered["spent"]),
            section,
        )
    ]
    if changes.cancellation_less_salvage:
        limit = had_it_begun_cents(supplement)
        steps += [
            Step("Salvage", "What can be used elsewhere.", format_money(-entered["salvage"])),
            Step(
                "At most",
                f"{format_money(limit)} for the minimum period and installation + "
                f"{format_money(entered['third_party'])} that others levy.",
                format_money(limit + entered["third_party"]),
                section,
            ),
        ]
    elif salvage or third_party:
        raise RefusedError("Under this tariff, enter only what was spent.")
    summary = "The cancellation costs nothing."
    if cents := cancellation_cents(order.terms, had_it_begun=limit, **entered):
        part = f"{supplement.trunks_before - supplement.trunks:,} of the trunks on " if supplement.trunks else ""
        what = f"Cancellation of {part}order {order.pon}"
        steps.append(Step("Amount", f"{what}.", format_money(cents)))
        charge = PendingCharge(
            kind=LineKind.ONE_TIME,
            description=what,
            element="cancellation",
            jurisdiction=Jurisdiction.INTRASTATE,
            cents=cents,
            steps=stored(steps),
        )
        pricing.bill(order, [charge.citing(order.account.tariff, section)], day=today, by=by)
        summary = f"{format_money(cents)} goes on the next bill (§ {section})."
    supplement.status = SupplementStatus.DONE
    supplement.save()
    timeline.record(order, "Cancellation charge", today=today, by=by, by_staff=True, summary=summary)
    return supplement
