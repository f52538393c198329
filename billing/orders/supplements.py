"""A carrier's changes to an order that is under way. Before the order is confirmed they are free and immediate."""

from collections.abc import Mapping
from copy import copy
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction

from billing.common.refusals import RefusedError, entered_text, refuse_invalid
from billing.orders import cancellations, pricing, requests, selectors, timeline
from billing.orders.models import (
    DESK_KINDS,
    PENDING,
    OrderKind,
    OrderStatus,
    ServiceOrder,
    Supplement,
    SupplementKind,
    SupplementStatus,
)
from billing.orders.services import follow_up
from tariffs.rules.calendar import format_day
from tariffs.rules.money import format_money
from tariffs.vocabulary import Interval

DESIGN_FIELDS = ("direction", "route", "traffic_estimate", "ss7", "point_codes")
_DATE_KINDS = (SupplementKind.DATE_CHANGE, SupplementKind.EXPEDITE)


def why_no_supplement(order: ServiceOrder, today: date) -> str:
    if order.kind in DESK_KINDS:
        return "To change this order, cancel it and send another."
    if earlier := selectors.undecided_supplement(order):
        return f"{earlier} is not settled yet."
    return cancellations.why_too_late(order, today)


def _locked(order: ServiceOrder, today: date) -> ServiceOrder:
    order = timeline.locked(order, PENDING)
    if why_not := why_no_supplement(order, today):
        raise RefusedError(why_not)
    return order


def _sent(supplement: Supplement, summary: str, by: str, by_staff: bool) -> Supplement:
    """On a confirmed order it waits for staff, unless the caller has settled it."""
    order = supplement.order
    if supplement.status == SupplementStatus.WAITING and order.status == OrderStatus.SUBMITTED:
        _apply(supplement, order)
        requests.schedule(order, agreed_in_writing=by_staff or supplement.kind not in _DATE_KINDS)
        supplement.status = SupplementStatus.DONE
        summary += " The order's date is before the standard one, so it is expedited." * bool(order.expedited_from)
    supplement.save()
    title = f"Supplement {supplement.number}: {supplement.get_kind_display().lower()}"
    timeline.record(
        order, title, today=supplement.received, by=by, by_staff=by_staff, summary=summary, text=supplement.text
    )
    return supplement


def _apply(supplement: Supplement, order: ServiceOrder) -> None:
    order.wanted, order.trunks = supplement.wanted or order.wanted, supplement.trunks
    if supplement.trunks != supplement.trunks_before:
        order.bhmc, order.blocking_percent = supplement.bhmc, order.blocking_percent if supplement.bhmc else ""
    for name, value in supplement.design.items():
        setattr(order, name, value)


def slips_too_far(order: ServiceOrder, day: date) -> bool:
    most = order.terms.changes.most_slip_days
    return most is not None and order.original_date is not None and day > order.original_date + timedelta(most)


@transaction.atomic
def change_date(
    *, order: ServiceOrder, wanted: date, today: date, text: str = "", by: str = "", by_staff: bool = False
) -> Supplement:
    """An earlier date asks to expedite."""
    order = _locked(order, today)
    current = order.confirmed_date or order.wanted or order.standard_date
    if wanted < today or wanted == current:
        raise RefusedError("Choose another day than the order's, from today on.", field="wanted")
    earlier = current is not None and wanted < current
    if earlier and order.status == OrderStatus.READY:
        raise RefusedError("The service is ready. Accept it when you like.", field="wanted")
    summary, trial = f"The new desired due date is {format_day(wanted)}.", copy(order)
    if slips_too_far(order, wanted):
        trial.ordered = today
        summary += (
            f" That is more than {order.terms.changes.most_slip_days} days past the first date, "
            "so the order would be cancelled and reissued."
        )
    if not earlier and (trial.ordered == today or order.terms.changes.most_slip_days is None):
        trial.wanted = wanted
        requests.schedule(trial, agreed_in_writing=by_staff)
    kind = SupplementKind.EXPEDITE if earlier else SupplementKind.DATE_CHANGE
    return _sent(cancellations.new_supplement(order, kind, today, text, wanted=wanted), summary, by, by_staff)


@transaction.atomic
def change_design(
    *,
    order: ServiceOrder,
    text: str,
    today: date,
    design: Mapping[str, Any] | None = None,
    by: str = "",
    by_staff: bool = False,
) -> Supplement:
    """`design` holds any of DESIGN_FIELDS. Another office or service needs another order."""
    order = _locked(order, today)
    trial = copy(order)
    text = entered_text(text, field="text", asking="Describe the change.")
    if unknown := set(design or ()) - set(DESIGN_FIELDS):
        raise RefusedError(f"A design change cannot alter: {', '.join(sorted(unknown))}.")
    changed = {name: value for name, value in (design or {}).items() if value != getattr(order, name)}
    supplement = cancellations.new_supplement(order, SupplementKind.DESIGN_CHANGE, today, text, design=changed)
    _apply(supplement, trial)
    if problems := dict(requests.design_problems(trial)):
        raise RefusedError(problems)
    refuse_invalid(trial)
    named = {field.name: str(field.verbose_name) for field in order._meta.fields}
    summary = " ".join(
        f"New {named[name]}: {str(value or 'none').replace('_', '-').replace('True', 'yes')}."
        for name, value in changed.items()
    )
    return _sent(supplement, summary, by, by_staff)


@transaction.atomic
def change_size(
    *,
    order: ServiceOrder,
    today: date,
    trunks: int | None = None,
    bhmc: int | None = None,
    text: str = "",
    by: str = "",
    by_staff: bool = False,
) -> Supplement:
    """To that many in all. Fewer is a partial cancellation; more can be a new order."""
    order = _locked(order, today)
    trial = copy(order)
    if order.kind != OrderKind.NEW_SERVICE:
        raise RefusedError("Only an order for new trunks can change its size.")
    requests.size(
        trial,
        trunks=trunks,
        bhmc=bhmc,
        blocking_percent=Decimal(order.blocking_percent) if order.blocking_percent else None,
    )
    if trial.trunks == order.trunks:
        raise RefusedError(f"The order is for {order.trunks:,} already.", field="trunks")
    kind = SupplementKind.MORE_TRUNKS if trial.trunks > order.trunks else SupplementKind.FEWER_TRUNKS
    supplement = cancellations.new_supplement(order, kind, today, text, trunks=trial.trunks, bhmc=bhmc)
    if kind is SupplementKind.MORE_TRUNKS:
        requests.refuse_if_suspended(order)
    summary = f"From {order.trunks:,} trunks to {trial.trunks:,}."
    if kind is SupplementKind.MORE_TRUNKS and (order.terms.changes.more_trunks_is_new_order or order.advance_trunks):
        added = _order_the_increase(order, trial.trunks - order.trunks, today, by, by_staff)
        supplement.status, supplement.trunks = SupplementStatus.DONE, order.trunks
        return _sent(supplement, f"{summary} The increase is an order of its own, {added.pon}.", by, by_staff)
    order.blocking_percent = order.blocking_percent or trial.blocking_percent
    if kind is SupplementKind.FEWER_TRUNKS and order.status != OrderStatus.SUBMITTED:
        _apply(supplement, order)
        summary += cancellations.settle_or_leave_to_price(supplement)
    return _sent(supplement, summary, by, by_staff)


def _order_the_increase(order: ServiceOrder, trunks: int, today: date, by: str, by_staff: bool) -> ServiceOrder:
    """For the same date, unless that is sooner than a new order's standard one."""
    trial = copy(order)
    trial.ordered, trial.trunks, trial.bhmc, trial.wanted = today, trunks, None, None
    requests.schedule(trial)
    wanted = order.confirmed_date or order.wanted
    if wanted and wanted < (trial.standard_date or today):
        wanted = None
    return follow_up(
        order, trunks=trunks, wanted=wanted, why=f"It adds to order {order.pon}.", today=today, by=by, by_staff=by_staff
    )


def _locked_waiting(supplement: Supplement) -> Supplement:
    order = timeline.locked(supplement.order, PENDING)
    supplement = order.supplements.get(pk=supplement.pk)
    if supplement.status != SupplementStatus.WAITING:
        raise RefusedError(f"{supplement} awaits no answer.")
    return supplement


@transaction.atomic
def accept_supplement(
    *, supplement: Supplement, today: date, due: date | None = None, note: str = "", by: str = ""
) -> Supplement:
    """`due` is the order's date from now on: by default the one that was asked for, or else the one that it has."""
    supplement = _locked_waiting(supplement)
    order, elements = supplement.order, supplement.order.terms.elements
    before = order.confirmed_date or today
    due = due or supplement.wanted or before
    if due != before and due < supplement.received:
        raise RefusedError(
            f"The date cannot be before the supplement's, {format_day(supplement.received)}.", field="due"
        )
    if supplement.kind == SupplementKind.DATE_CHANGE and slips_too_far(order, due):
        return _reissue(supplement, due, today, note, by)
    if supplement.kind == SupplementKind.EXPEDITE:
        if due >= before:
            raise RefusedError("That gains no day. Decline the supplement.", field="due")
        order.expedited_from = order.expedited_from or order.standard_date or before
    elif order.status == OrderStatus.READY and due < today:
        raise RefusedError("The service must be made ready again. Give a date from today on.", field="due")
    if order.standard_date and order.interval != Interval.ADVANCE and due != before:
        early = Interval(order.terms.earlier) if order.expedited_from else Interval.NEGOTIATED
        order.interval = (
            Interval.STANDARD
            if due == order.standard_date
            else early
            if due < order.standard_date
            else Interval.NEGOTIATED
        )
    _apply(supplement, order)
    order.status, order.confirmed_date, order.ready = OrderStatus.CONFIRMED, due, None
    drawn = {
        elements.design_change: supplement.kind == SupplementKind.DESIGN_CHANGE,
        elements.date_change: due != before,
    }
    charges = [charge for element in drawn if drawn[element] for charge in pricing.priced(order, element, 1, today)]
    summary = f"Service is due on {format_day(due)}."
    if charges:
        summary += (
            f" The change costs {format_money(pricing.bill(order, charges, day=today, by=by))}, on the next bill."
        )
    return _answered(supplement, SupplementStatus.DONE, "accepted", summary, note, today, by)


def _reissue(supplement: Supplement, due: date, today: date, note: str, by: str) -> Supplement:
    order = supplement.order
    supplement.trunks = 0
    said = cancellations.carry_out(supplement, today, by)
    order.save()
    again = follow_up(
        order,
        trunks=order.trunks,
        bhmc=order.bhmc,
        wanted=max(due, today),
        why=f"It reissues order {order.pon}.",
        today=today,
        by=by,
        by_staff=True,
    )
    if quote := order.quote:
        quote.pk, quote.order = None, again
        quote.save()
    summary = f"The date slips too far, so the order is cancelled and reissued as {again.pon}.{said}"
    return _answered(supplement, SupplementStatus(supplement.status), "accepted", summary, note, today, by)


@transaction.atomic
def decline_supplement(*, supplement: Supplement, reason: str, today: date, by: str = "") -> Supplement:
    reason = entered_text(reason, field="reason", asking="Give the reason. The carrier will see it.")
    return _answered(
        _locked_waiting(supplement),
        SupplementStatus.DECLINED,
        "declined",
        "The order stands as it was.",
        reason,
        today,
        by,
    )


def _answered(
    supplement: Supplement, status: SupplementStatus, word: str, summary: str, text: str, today: date, by: str
) -> Supplement:
    supplement.status = status
    supplement.save()
    timeline.record(
        supplement.order,
        f"Supplement {supplement.number} {word}",
        today=today,
        by=by,
        by_staff=True,
        summary=summary,
        text=text,
    )
    return supplement
