"""Drafting and placing orders."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import count

from django.db import transaction

from billing.accounts.models import Account, Office
from billing.accounts.services import lock_account, refuse_if_closed, refuse_impossible_receipt
from billing.charges.models import Service
from billing.common.refusals import RefusedError, entered_text, save_valid
from billing.factors.models import FactorValue, ReportSource
from billing.factors.services import report_factors
from billing.orders import requests, selectors, signals, timeline
from billing.orders.models import (
    CHANGE_KINDS,
    NEW_KINDS,
    Direction,
    OrderedService,
    OrderKind,
    OrderStatus,
    ServiceOrder,
)
from billing.orders.provisioning import confirm_order as confirm_order
from billing.orders.provisioning import reject_order as reject_order
from tariffs.rules.calendar import format_day
from tariffs.rules.orders import Schedule
from tariffs.vocabulary import Factor, Interval, Route

_FACTORS_BY_DIRECTION = {
    Direction.ORIGINATING: (Factor.PIU_ORIGINATING,),
    Direction.TERMINATING: (Factor.PIU_TERMINATING,),
    Direction.TWO_WAY: (Factor.PIU_ORIGINATING, Factor.PIU_TERMINATING),
}


def preview_order(*, account: Account, trunks: int, ss7: bool, wanted: date | None, today: date) -> Schedule:
    order = sketch_order(account=account, trunks=trunks, ss7=ss7, wanted=wanted, today=today)
    return Schedule(Interval(order.interval), order.standard_date, order.section)


def sketch_order(
    *,
    account: Account,
    today: date,
    kind: str = OrderKind.NEW_SERVICE,
    trunks: int | None = None,
    bhmc: int | None = None,
    blocking_percent: Decimal | None = None,
    ss7: bool = False,
    wanted: date | None = None,
    piu: int | None = None,
    lata: str = "",
) -> ServiceOrder:
    """Not saved: just enough of an order to show its trunks, dates and charges."""
    order = ServiceOrder(account=account, kind=kind, ordered=today, ss7=ss7, wanted=wanted, piu=piu, lata=lata)
    requests.size(order, trunks=trunks, bhmc=bhmc, blocking_percent=blocking_percent)
    requests.schedule(order)
    return order


@transaction.atomic
def place_order(
    *,
    account: Account,
    pon: str,
    today: date,
    trunks: int | None = None,
    service: str = OrderedService.FEATURE_GROUP_D,
    lata: str = "",
    direction: str = Direction.TWO_WAY,
    route: str = Route.DIRECT,
    office: Office | None = None,
    traffic_estimate: int | None = None,
    ss7: bool = False,
    point_codes: str = "",
    piu: int | None = None,
    wanted: date | None = None,
    contact_name: str = "",
    contact_phone: str = "",
    remarks: str = "",
    kind: str = OrderKind.NEW_SERVICE,
    bhmc: int | None = None,
    blocking_percent: Decimal | None = None,
    options: Sequence[str] = (),
    term_months: int | None = None,
    location: str = "",
    label: str = "",
    as_draft: bool = False,
    draft: ServiceOrder | None = None,
    agreed_in_writing: bool = False,
    by: str = "",
    by_staff: bool = False,
) -> ServiceOrder:
    """`as_draft` keeps it without sending it, and `draft` is the one that these fields replace."""
    account = lock_account(account)
    if kind not in NEW_KINDS:
        raise RefusedError("A move, change or disconnection is ordered from its service.", field="kind")
    order = ServiceOrder(
        pk=timeline.locked(draft, [OrderStatus.DRAFT]).pk if draft else None,
        account=account,
        kind=kind,
        pon=pon.strip(),
        service=service,
        lata=lata,
        direction=direction,
        route=route,
        office=office,
        traffic_estimate=traffic_estimate,
        ss7=ss7,
        point_codes=point_codes,
        piu=piu,
        wanted=wanted,
        contact_name=contact_name,
        contact_phone=contact_phone,
        remarks=remarks,
        options=list(options),
        term_months=term_months,
        location=location,
        label=label.strip(),
        ordered=today,
        ordered_by=by,
    )
    order._state.adding = draft is None
    requests.size(order, trunks=trunks, bhmc=bhmc, blocking_percent=blocking_percent)
    return _keep_draft(order) if as_draft else _submit(order, agreed_in_writing=agreed_in_writing, by_staff=by_staff)


def _keep_draft(order: ServiceOrder) -> ServiceOrder:
    refuse_if_closed(order.account)
    if problems := dict(requests.pon_problems(order)):
        raise RefusedError(problems)
    order.status, order.interval, order.section = OrderStatus.DRAFT, Interval.NEGOTIATED, order.terms.section
    save_valid(order)
    return order


@transaction.atomic
def discard_draft(*, order: ServiceOrder) -> None:
    timeline.locked(order, [OrderStatus.DRAFT]).delete()


def _submit(order: ServiceOrder, *, agreed_in_writing: bool = False, by_staff: bool, why: str = "") -> ServiceOrder:
    refuse_if_closed(order.account)
    refuse_impossible_receipt(order.account, received=order.ordered, today=order.ordered, field="account")
    requests.refuse_if_suspended(order)
    problems = dict([*requests.pon_problems(order), *requests.design_problems(order)])
    try:
        requests.schedule(order, agreed_in_writing=agreed_in_writing)
    except RefusedError as refusal:
        raise RefusedError(problems | refusal.reasons) from refusal
    if problems:
        raise RefusedError(problems)
    save_valid(order)
    if order.kind == OrderKind.NEW_SERVICE:
        _count_piu_as_first_report(order)
    summary = f"{order.what}. {why}"
    if order.bhmc:
        summary += f" That is {order.bhmc:,} busy-hour minutes at {order.blocking_percent}% blocking, by Erlang B."
    timeline.record(
        order,
        "Submitted",
        today=order.ordered,
        by=order.ordered_by,
        by_staff=by_staff,
        summary=summary,
        signal=signals.order_placed,
    )
    return order


def _count_piu_as_first_report(order: ServiceOrder) -> None:
    toll_free = order.service == OrderedService.TOLL_FREE_DATABASE
    covered = (Factor.PIU_TOLL_FREE,) if toll_free else _FACTORS_BY_DIRECTION[Direction(order.direction)]
    reported = set(FactorValue.objects.filter(report__account=order.account).values_list("factor", flat=True))
    if order.piu is not None and (first := [factor for factor in covered if factor not in reported]):
        report_factors(
            account=order.account,
            values=dict.fromkeys(first, order.piu),
            today=order.ordered,
            basis=f"Given on order {order.pon}.",
            source=ReportSource.SERVICE_ORDER,
            by=order.ordered_by,
        )


def sketch_change(
    *,
    service: Service,
    kind: str,
    today: date,
    quantity: int | None = None,
    wanted: date | None = None,
    for_cause: bool = False,
) -> ServiceOrder:
    """Not saved. With no `quantity` it is about all of the service."""
    if kind not in CHANGE_KINDS or (for_cause and kind != OrderKind.DISCONNECTION):
        raise RefusedError(
            "Choose a move, a change or a disconnection. Only a disconnection can be for cause.", field="kind"
        )
    if why_not := selectors.why_not_changeable(service):
        raise RefusedError(why_not)
    if service.first_day > today:
        raise RefusedError(f"The service does not start until {format_day(service.first_day)}.")
    if later := service.reductions.filter(last_day__gte=today).first():
        raise RefusedError(f"Some of it is still to stop. Order this after {format_day(later.last_day)}.")
    quantity = service.quantity if quantity is None else quantity
    if not 1 <= quantity <= service.quantity:
        raise RefusedError(f"The service has {service.quantity:,} in all.", field="quantity")
    order = ServiceOrder(
        account=service.account,
        kind=kind,
        existing=service,
        trunks=quantity,
        wanted=wanted,
        for_cause=for_cause,
        ordered=today,
        piu=service.piu,
    )
    if origin := service.started_by_orders.first():
        for name in ("service", "lata", "direction", "route", "office", "ss7", "point_codes"):
            setattr(order, name, getattr(origin, name))
    requests.schedule(order)
    return order


@transaction.atomic
def order_change(
    *,
    service: Service,
    kind: str,
    pon: str,
    today: date,
    quantity: int | None = None,
    wanted: date | None = None,
    location: str = "",
    label: str = "",
    remarks: str = "",
    contact_name: str = "",
    contact_phone: str = "",
    for_cause: bool = False,
    by: str = "",
    by_staff: bool = False,
) -> ServiceOrder:
    """A move, a change or a disconnection. One for cause is the company's, and needs no notice or answer."""
    lock_account(service.account)
    service = Service.objects.get(pk=service.pk)
    order = sketch_change(
        service=service, kind=kind, quantity=quantity, wanted=wanted, for_cause=for_cause, today=today
    )
    if for_cause:
        remarks = entered_text(remarks, field="remarks", asking="Give the cause. The carrier will see it.")
    order.pon, order.location, order.label, order.remarks = pon.strip(), location, label.strip(), remarks
    order.contact_name, order.contact_phone, order.ordered_by = contact_name, contact_phone, by
    _submit(order, by_staff=by_staff, why="The company ends this service for cause." if for_cause else "")
    return (
        confirm_order(order=order, due=selectors.last_day(order), note=remarks, today=today, by=by)
        if for_cause
        else order
    )


def follow_up(
    original: ServiceOrder,
    *,
    trunks: int,
    wanted: date | None,
    why: str,
    bhmc: int | None = None,
    today: date,
    by: str,
    by_staff: bool,
) -> ServiceOrder:
    """A new order in the image of another. The caller holds the account's lock."""
    asked = (
        "account", "kind", "existing", "service", "lata", "direction", "route", "office", "traffic_estimate", "ss7",
        "point_codes", "piu", "contact_name", "contact_phone", "remarks", "options", "term_months", "location", "label",
    )  # fmt: skip
    order = ServiceOrder(
        **{name: getattr(original, name) for name in asked},
        follows=original,
        wanted=wanted,
        ordered=today,
        ordered_by=by,
    )
    order.trunks, order.bhmc, order.blocking_percent = trunks, bhmc, original.blocking_percent if bhmc else ""
    for number in count(2):
        order.pon = f"{original.pon[: 15 - len(str(number))]}-{number}"
        if not dict(requests.pon_problems(order)):
            break
    order = _submit(order, by_staff=by_staff, why=why)
    if order.expedited_from:  # The date is the old order's, and nobody asked to hurry.
        order.interval, order.expedited_from = Interval.NEGOTIATED, None
        order.save()
    return order


@transaction.atomic
def write_on_order(
    *, order: ServiceOrder, text: str, today: date, by: str = "", by_staff: bool = False
) -> ServiceOrder:
    order = timeline.locked(order, [status for status in OrderStatus if status != OrderStatus.DRAFT])
    text = entered_text(text, field="text", asking="Write a message.")
    timeline.record(order, "Message", today=today, by=by, by_staff=by_staff, text=text)
    return order
