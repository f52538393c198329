"""An order's way from the company's answer into service."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.accounts.services import refuse_if_closed
from billing.charges.models import Service
from billing.charges.pricing import offered
from billing.charges.services import start_service, stop_units
from billing.common.refusals import RefusedError, entered_text
from billing.orders import advances, disconnections, pricing, selectors, signals, timeline
from billing.orders.models import DESK_KINDS, OrderKind, OrderStatus, ServiceOrder, SupplementStatus
from tariffs.rules.calendar import ONE_DAY, format_day
from tariffs.rules.money import as_dollars, format_money
from tariffs.rules.orders import billing_starts
from tariffs.rules.termination import term_ends
from tariffs.vocabulary import Interval


@transaction.atomic
def confirm_order(
    *, order: ServiceOrder, due: date, today: date, note: str = "", no_facilities: bool = False, by: str = ""
) -> ServiceOrder:
    """The firm order confirmation. A disconnection's `due` is the service's last day."""
    order = timeline.locked(order, [OrderStatus.SUBMITTED])
    refuse_if_closed(order.account)
    _refuse_undecided_supplement(order)
    if due < order.ordered:
        raise RefusedError(f"The date cannot be before the order's, {format_day(order.ordered)}.", field="due")
    quote = order.quote
    if (quote or order.kind == OrderKind.SPECIAL_CONSTRUCTION) and not (quote and quote.accepted):
        raise RefusedError("Special construction is confirmed only once the carrier has accepted its quote.")
    if no_facilities:
        if not order.terms.standard_date_needs_facilities or order.kind in DESK_KINDS:
            raise RefusedError(
                "Under this tariff a lack of facilities does not change the interval.", field="no_facilities"
            )
        order.interval, order.standard_date, order.expedited_from = Interval.NEGOTIATED, None, None
    if order.kind == OrderKind.DISCONNECTION:
        summary = disconnections.set_last_day(order, due, by)
    else:
        summary = (
            "Service is due on "
            f"{format_day(due)}.{' No facilities exist, so the interval is negotiated.' * no_facilities}"
        )
    order.status, order.confirmed_date, order.original_date = OrderStatus.CONFIRMED, due, due
    if order.interval == Interval.ADVANCE:
        summary += advances.ask_for_payment(order, today)
    if order.kind == OrderKind.ADMINISTRATIVE_CHANGE:
        _relabel(order)
        order.status, order.ended, summary = OrderStatus.COMPLETED, today, "The change is made, free of charge."
    return _answer(order, note, summary, today, by)


@transaction.atomic
def reject_order(*, order: ServiceOrder, reason: str, today: date, by: str = "") -> ServiceOrder:
    reason = entered_text(reason, field="reason", asking="Give the reason. The carrier will see it.")
    order = timeline.locked(order, [OrderStatus.SUBMITTED])
    end(order, OrderStatus.REJECTED, today)
    return _answer(order, reason, "", today, by)


def _answer(order: ServiceOrder, answer: str, summary: str, today: date, by: str) -> ServiceOrder:
    order.answer, order.answered, order.answered_by = answer.strip(), today, by
    timeline.record(
        order,
        order.get_status_display(),
        today=today,
        by=by,
        by_staff=True,
        summary=summary,
        text=answer,
        signal=signals.order_answered,
    )
    return order


def end(order: ServiceOrder, status: OrderStatus, day: date) -> None:
    if order.kind == OrderKind.DISCONNECTION and status is OrderStatus.CANCELLED:
        disconnections.keep_service(order, day)
    order.status, order.ended, order.advance_due = status, day, None
    undecided = order.supplements.filter(status__in=(SupplementStatus.WAITING, SupplementStatus.AWAITING_WRITING))
    undecided.update(status=SupplementStatus.LAPSED)


@transaction.atomic
def withdraw_confirmation(*, order: ServiceOrder, reason: str, today: date, by: str = "") -> ServiceOrder:
    """The company cannot do what it confirmed. That costs the carrier nothing, and any advance payment is credited."""
    order = timeline.locked(order, [OrderStatus.CONFIRMED, OrderStatus.READY])
    reason = entered_text(reason, field="reason", asking="Give the reason. The carrier will see it.")
    end(order, OrderStatus.CANCELLED, today)
    summary = "The company cancels the order, free of charge." + advances.release(
        order, credited_trunks=order.advance_trunks, today=today, by=by
    )
    timeline.record(order, "Cancelled", today=today, by=by, by_staff=True, summary=summary, text=reason)
    return order


def _refuse_undecided_supplement(order: ServiceOrder) -> None:
    if supplement := selectors.undecided_supplement(order):
        raise RefusedError(f"{supplement} is not settled yet.")


@transaction.atomic
def give_ready_notice(
    *, order: ServiceOrder, today: date, label: str = "", note: str = "", by: str = ""
) -> ServiceOrder:
    order = timeline.locked(order, [OrderStatus.CONFIRMED])
    refuse_if_closed(order.account)
    _refuse_undecided_supplement(order)
    if order.kind in DESK_KINDS:
        raise RefusedError("A disconnection has no ready notice.")
    if order.advance_due:
        raise RefusedError("The advance payment has not come.")
    order.status, order.ready, order.label = OrderStatus.READY, today, label.strip() or order.label
    summary = (
        "The service is ready for use. Once it is accepted, "
        f"billing runs from {format_day(billing_starts(order.terms, today))}."
    )
    if untaken := selectors.untaken_billing_starts(order):
        summary += f" If it is neither accepted nor cancelled, billing starts on {format_day(untaken)}."
    timeline.record(order, "Ready", today=today, by=by, by_staff=True, summary=summary, text=note)
    return order


@transaction.atomic
def take_service(
    *, order: ServiceOrder, today: date, postponed_to: date | None = None, by: str = "", by_staff: bool = False
) -> ServiceOrder:
    """The carrier accepts a ready order. Staff may agree that billing starts later than the notice has it."""
    order = timeline.locked(order, [OrderStatus.READY])
    first_day = selectors.billing_starts_if_taken(order, today)
    if postponed_to and postponed_to < first_day:
        raise RefusedError(f"Billing cannot start before {format_day(first_day)}.", field="postponed_to")
    first_day = postponed_to or first_day
    return put_in_service(order, first_day, "Accepted.", today=today, by=by, by_staff=by_staff)


def put_in_service(
    order: ServiceOrder, first_day: date, why: str, *, today: date, by: str, by_staff: bool
) -> ServiceOrder:
    """The caller holds the lock."""
    refuse_if_closed(order.account)
    if order.existing and pricing.is_stop_and_start(order):
        first_day = max(first_day, order.existing.first_day + ONE_DAY)
        order.started.add(_start_anew(order, order.existing, first_day, by))
    elif order.existing:
        _relabel(order)
    order.started.add(*_start_what_was_ordered(order, first_day, by))
    _switch_options_on(order, first_day)
    cents = pricing.bill(order, pricing.one_time_charges(order, first_day), day=first_day, by=by)
    end(order, OrderStatus.IN_SERVICE, today)
    order.billed_from = first_day
    summary = f"{why} {'Billing starts on' if order.started.exists() else 'It counts from'} {format_day(first_day)}."
    summary += f" One-time charges of {format_money(cents)} go on the next bill."
    summary += advances.release(order, credited_trunks=order.trunks, today=today, by=by)
    timeline.record(order, "In service", today=today, by=by, by_staff=by_staff, summary=summary)
    return order


def _start_what_was_ordered(order: ServiceOrder, first_day: date, by: str) -> list[Service]:
    account, label = order.account, order.label or f"PON {order.pon}"
    started = [
        start_service(
            account=account,
            element=element,
            quantity=order.trunks,
            piu=pricing.order_piu(order, first_day) if offered(account, "month")[element].apportioned else None,
            term_ends=term_ends(first_day, order.term_months) if order.term_months else None,
            label=label,
            today=first_day,
            by=by,
        )
        for element in pricing.monthly_elements(order)
    ]
    if (quote := order.quote) and quote.monthly_cents:
        arrangement = start_service(
            account=account,
            element=order.terms.elements.construction_monthly,
            quantity=1,
            rate=as_dollars(quote.monthly_cents),
            term_ends=term_ends(first_day, quote.term_months) if quote.term_months else None,
            label=label,
            today=first_day,
            by=by,
        )
        started.append(arrangement)
    return started


def _start_anew(order: ServiceOrder, old: Service, first_day: date, by: str) -> Service:
    """With a minimum period of its own. What is left of a term carries over."""
    stop_units(service=old, quantity=order.trunks, last_day=first_day - ONE_DAY, by=by)
    return start_service(
        account=order.account,
        element=old.element,
        quantity=order.trunks,
        rate=Decimal(old.contract_rate) if old.contract_rate else None,
        piu=old.piu,
        term_ends=old.term_ends if old.term_ends and old.term_ends >= first_day else None,
        label=order.label or old.label,
        today=first_day,
        by=by,
    )


def _relabel(order: ServiceOrder) -> None:
    if order.label and order.existing:
        Service.objects.filter(pk=order.existing.pk).update(label=order.label)


def _switch_options_on(order: ServiceOrder, first_day: date) -> None:
    account = order.account
    if new := [option for option in order.options if option not in account.options]:
        account.options += new
        account.options_from |= dict.fromkeys(new, str(first_day))
        account.save(update_fields=["options", "options_from"])


@transaction.atomic
def close_as_billed_by_hand(*, order: ServiceOrder, today: date, by: str = "") -> ServiceOrder:
    """For an order whose services staff have already started themselves."""
    order = timeline.locked(order, [OrderStatus.CONFIRMED, OrderStatus.READY])
    if order.kind in DESK_KINDS:
        raise RefusedError("A disconnection completes by itself.")
    end(order, OrderStatus.IN_SERVICE, today)
    summary = "The billing office entered its charges by hand." + advances.release(
        order, credited_trunks=order.trunks, today=today, by=by
    )
    timeline.record(order, "In service", today=today, by=by, by_staff=True, summary=summary)
    return order
