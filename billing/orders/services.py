from collections.abc import Iterator
from datetime import date

from django.db import transaction

from billing.accounts.models import Account, Office
from billing.accounts.services import lock_account, refuse_if_closed, refuse_impossible_receipt
from billing.common.refusals import RefusedError, entered_text, save_valid
from billing.factors.models import FactorValue, ReportSource
from billing.factors.services import report_factors
from billing.orders import signals
from billing.orders.models import Direction, OrderedService, OrderStatus, ServiceOrder
from tariffs.rules.calendar import format_day
from tariffs.rules.orders import DateNotOfferedError, Schedule, schedule_order
from tariffs.vocabulary import Factor, Route

_FACTORS_BY_DIRECTION = {
    Direction.ORIGINATING: (Factor.PIU_ORIGINATING,),
    Direction.TERMINATING: (Factor.PIU_TERMINATING,),
    Direction.TWO_WAY: (Factor.PIU_ORIGINATING, Factor.PIU_TERMINATING),
}


def preview_order(*, account: Account, trunks: int, ss7: bool, wanted: date | None, today: date) -> Schedule:
    try:
        return schedule_order(account.tariff, ordered=today, trunks=trunks, ss7=ss7, wanted=wanted)
    except DateNotOfferedError as error:
        raise RefusedError(str(error), field="wanted") from error


@transaction.atomic
def place_order(
    *,
    account: Account,
    pon: str,
    trunks: int,
    today: date,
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
    by: str = "",
) -> ServiceOrder:
    account = lock_account(account)
    refuse_if_closed(account)
    refuse_impossible_receipt(account, received=today, today=today, field="account")
    order = ServiceOrder(
        account=account,
        pon=pon.strip(),
        service=service,
        lata=lata,
        direction=direction,
        route=route,
        office=office,
        trunks=trunks,
        traffic_estimate=traffic_estimate,
        ss7=ss7,
        point_codes=point_codes,
        piu=piu,
        wanted=wanted,
        contact_name=contact_name,
        contact_phone=contact_phone,
        remarks=remarks,
        ordered=today,
        ordered_by=by,
    )
    problems = dict(_problems(order))
    try:
        schedule = preview_order(account=account, trunks=trunks, ss7=ss7, wanted=wanted, today=today)
    except RefusedError as refusal:
        raise RefusedError(problems | refusal.reasons) from refusal
    if problems:
        raise RefusedError(problems)
    order.interval, order.standard_date, order.section = schedule.interval, schedule.standard_date, schedule.section
    save_valid(order)
    _count_piu_as_first_report(order)
    signals.order_placed.send(ServiceOrder, instance=order)
    return order


def _problems(order: ServiceOrder) -> Iterator[tuple[str, str]]:
    account = order.account
    if account.orders.filter(pon__iexact=order.pon).exists():
        yield "pon", f"Account {account} already has an order with PON {order.pon}."
    if order.office and order.office not in account.offices():
        yield "office", f"Choose one of {account.company}'s offices in {account.state}."
    if order.service == OrderedService.TOLL_FREE_DATABASE and order.direction != Direction.ORIGINATING:
        yield "direction", "Toll-free database service is originating only."
    if order.route == Route.TANDEM and not order.traffic_estimate:
        yield "traffic_estimate", "A tandem-routed order needs an estimate of its traffic."
    if order.ss7 and account.tariff.ordering.on(order.ordered).ss7_needs_point_codes and not order.point_codes.strip():
        yield "point_codes", "This tariff needs the point codes of an order with SS7 signaling."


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


@transaction.atomic
def confirm_order(*, order: ServiceOrder, due: date, today: date, note: str = "", by: str = "") -> ServiceOrder:
    order = _waiting_order(order)
    if due < order.ordered:
        raise RefusedError(f"The date cannot be before the order's, {format_day(order.ordered)}.", field="due")
    order.confirmed_date = due
    return _answer(order, OrderStatus.CONFIRMED, note.strip(), today, by)


@transaction.atomic
def reject_order(*, order: ServiceOrder, reason: str, today: date, by: str = "") -> ServiceOrder:
    reason = entered_text(reason, field="reason", asking="Give the reason. The carrier will see it.")
    return _answer(_waiting_order(order), OrderStatus.REJECTED, reason, today, by)


def _waiting_order(order: ServiceOrder) -> ServiceOrder:
    order = ServiceOrder.objects.select_for_update().get(pk=order.pk)
    if order.status != OrderStatus.SUBMITTED:
        raise RefusedError(f"{order} is already {order.status}.")
    return order


def _answer(order: ServiceOrder, status: OrderStatus, answer: str, today: date, by: str) -> ServiceOrder:
    order.status, order.answer, order.answered, order.answered_by = status, answer, today, by
    order.save()
    signals.order_answered.send(ServiceOrder, instance=order)
    return order
