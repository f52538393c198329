"""A carrier's deadlines that come from its orders."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from django.urls import reverse

from billing.orders.models import (
    PENDING,
    BlockingNotice,
    OrderKind,
    OrderStatus,
    ServiceOrder,
    Supplement,
    SupplementStatus,
)
from billing.orders.selectors import (
    advance_held_cents,
    latest_quote,
    unanswered_blocking_notices,
    untaken_billing_starts,
)
from billing.retail.models import OPEN, RetailOrder
from portal.deadlines.diary import Diary, still_ahead
from portal.deadlines.kinds import CarrierKind as Kind
from portal.deadlines.kinds import Deadline
from tariffs.rules.calendar import ONE_DAY


def order_dates(diary: Diary) -> list[Deadline]:
    return [*_orders(diary), *_order_notices(diary), *_retail_orders(diary)]


def _orders(diary: Diary) -> Iterator[Deadline]:
    orders = diary.own(ServiceOrder.objects.of(diary.carrier)).filter(status__in=PENDING).select_related("account")
    for order in orders.prefetch_related("quotes", "advance_moves"):
        yield from _of_order(diary, order)


def _of_order(diary: Diary, order: ServiceOrder) -> Iterator[Deadline]:
    def entry(kind: Kind, name: object, day: date, what: str, **more: Any) -> Deadline:
        url = reverse("order", args=[order.pk])
        return diary.entry(kind, name, order.account_id, day, what, url, **({"section": order.section} | more))

    today, quote = diary.today[order.account_id], latest_quote(order)
    if order.advance_due:
        cents = order.advance_cents - advance_held_cents(order)
        what, note = f"Pay for advance order {order.pon}", "Or the order is cancelled"
        yield entry(Kind.ADVANCE_PAYMENT, order.pk, order.advance_due, what, cents=cents, note=note)
    elif (billed_from := untaken_billing_starts(order)) and billed_from > today:
        what, section = f"Accept or cancel order {order.pon}", order.terms.changes.section
        note = "Billing starts the next day"
        yield entry(Kind.ORDER_ANSWER, f"accept-{order.pk}", billed_from - ONE_DAY, what, section=section, note=note)
    elif quote and not quote.accepted and quote.open_until >= today:
        yield entry(Kind.ORDER_ANSWER, f"quote-{order.pk}", quote.open_until, f"Answer the quote on order {order.pon}")
    day = order.confirmed_date or order.deadline
    if order.status != OrderStatus.READY and day and day >= today and (order.confirmed_date or day > order.ordered):
        what = "Last day of service under" if order.kind == OrderKind.DISCONNECTION else "Service date of"
        note = "" if order.confirmed_date else "Not confirmed yet"
        yield entry(Kind.SERVICE_DATE, order.pk, day, f"{what} order {order.pon}", note=note)


def _order_notices(diary: Diary) -> Iterator[Deadline]:
    oral = diary.own(Supplement.objects.of(diary.carrier), "order__account").filter(
        status=SupplementStatus.AWAITING_WRITING, order__status__in=PENDING
    )
    yield from still_ahead(
        diary.entry(
            Kind.ORDER_ANSWER,
            f"writing-{each.pk}",
            each.order.account_id,
            each.deadline,
            f"Confirm in writing that you cancel order {each.order.pon}",
            reverse("order", args=[each.order_id]),
            section=each.order.terms.changes.cancellation_section or each.order.terms.changes.section,
            note="Or the order stands",
        )
        for each in oral.select_related("order__account")
    )
    notices: Iterable[BlockingNotice] = diary.own(unanswered_blocking_notices())
    yield from still_ahead(
        diary.entry(
            Kind.ORDER_ANSWER,
            f"blocking-{each.pk}",
            each.account_id,
            each.order_by,
            f"Order more trunks for {each.trunk_group}",
            reverse("orders"),
            section=each.section,
            note="Or blocked calls are billed",
        )
        for each in notices
    )


def _retail_orders(diary: Diary) -> Iterator[Deadline]:
    return still_ahead(
        diary.entry(
            Kind.SERVICE_DATE,
            f"retail-{order.pk}",
            order.account_id,
            order.confirmed_date or order.wanted,
            f"Service date of order R-{order.pk}",
            reverse("retail-order", args=[order.pk]),
            note="" if order.confirmed_date else "Not confirmed yet",
        )
        for order in diary.own(RetailOrder.objects.of(diary.carrier)).filter(status__in=OPEN)
    )
