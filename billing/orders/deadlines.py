"""What happens to an order by itself when its day passes."""

import logging
from datetime import date

from django.db import transaction
from django.db.models import Q, QuerySet

from billing.accounts.services import lock_account
from billing.common.precompiled import Precompiled
from billing.common.refusals import RefusedError
from billing.invoices.schedule import local_day
from billing.orders import advances, disconnections, provisioning, selectors, timeline
from billing.orders.models import PENDING, OrderKind, OrderStatus, ServiceOrder, SupplementStatus
from tariffs.errors import TariffError
from tariffs.rules.calendar import Moment, format_day

logger = logging.getLogger(__name__)


def _with_a_day_to_watch() -> QuerySet[ServiceOrder]:
    timed = (
        Q(status=OrderStatus.READY)
        | Q(advance_due__isnull=False)
        | Q(kind=OrderKind.DISCONNECTION, status=OrderStatus.CONFIRMED)
    )
    oral = Q(supplements__status=SupplementStatus.AWAITING_WRITING)
    return (
        ServiceOrder.objects.filter(timed | oral, status__in=PENDING)
        .distinct()
        .select_related("account")
        .order_by("pk")
    )


_WATCHED = Precompiled(_with_a_day_to_watch)


def enforce_order_deadlines(*, now: Moment) -> None:
    """An order that cannot move stays in its queue, and the rest go on."""
    for order in _WATCHED.rows():
        try:
            _enforce(order, local_day(order.account, now))
        except (RefusedError, TariffError) as error:
            logger.warning("%s of account %s is stuck: %s", order, order.account, error)


@transaction.atomic
def _enforce(order: ServiceOrder, today: date) -> None:
    lock_account(order.account)
    order = ServiceOrder.objects.get(pk=order.pk)
    if order.supplements.filter(status=SupplementStatus.AWAITING_WRITING, deadline__lt=today).update(
        status=SupplementStatus.LAPSED
    ):
        summary = "It was not confirmed in writing, so the order stands."
        timeline.record(order, "Oral cancellation lapsed", today=today, by="", by_staff=True, summary=summary)
    untaken = selectors.untaken_billing_starts(order)
    if order.advance_due and order.advance_due < today:
        summary = f"The advance payment was not received by {format_day(order.advance_due)}."
        provisioning.end(order, OrderStatus.CANCELLED, today)
        summary += advances.release(order, credited_trunks=order.advance_trunks, today=today, by="")
        timeline.record(order, "Cancelled", today=today, by="", by_staff=True, summary=summary)
    elif untaken and untaken <= today and not selectors.undecided_supplement(order):
        provisioning.put_in_service(
            order, untaken, "The service was neither accepted nor cancelled.", today=today, by="", by_staff=True
        )
    elif _has_run_out(order, today):
        disconnections.complete(order, "", today, "")


def _has_run_out(order: ServiceOrder, today: date) -> bool:
    under_way = order.kind == OrderKind.DISCONNECTION and order.status == OrderStatus.CONFIRMED
    return under_way and selectors.last_day(order) < today and not selectors.cuts_term_short(order)
