"""What every step of an order does: lock it, check that the step is possible, and record it."""

from collections.abc import Collection
from datetime import date

from django.dispatch import Signal

from billing.accounts.services import lock_account
from billing.common.refusals import RefusedError
from billing.orders import selectors, signals
from billing.orders.models import OrderEvent, OrderStatus, ServiceOrder


def locked(order: ServiceOrder, statuses: Collection[OrderStatus]) -> ServiceOrder:
    """As it stands now, with its account locked, if it has one of those statuses."""
    lock_account(order.account)
    current = ServiceOrder.objects.filter(pk=order.pk).first()
    if current is None:
        raise RefusedError("This draft has been discarded.")
    if current.status in statuses:
        return current
    life = list(OrderStatus)
    too_early = life.index(OrderStatus(current.status)) < min(map(life.index, statuses))
    status = "a draft" if current.status == OrderStatus.DRAFT else current.get_status_display().lower()
    raise RefusedError(
        f"{current} is only {status}, so this step cannot be taken yet."
        if too_early
        else f"{current} is already {status}."
    )


def record(
    order: ServiceOrder,
    title: str,
    *,
    today: date,
    by: str,
    by_staff: bool,
    summary: str = "",
    text: str = "",
    signal: Signal | None = None,
) -> OrderEvent:
    """Saves the order too. A step with a `signal` of its own sends that in place of the usual one."""
    order.deadline = selectors.next_deadline(order)
    order.save()
    event = order.events.create(
        title=title, day=today, by=by, by_staff=by_staff, summary=summary.strip(), text=text.strip()
    )
    if signal:
        signal.send(ServiceOrder, instance=order)
    else:
        signals.order_moved.send(OrderEvent, instance=event)
    return event
