"""Checks what an order asks for, and gives it its size and dates. Saves nothing."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal

from billing.accounts.models import Account
from billing.collections.models import Stage
from billing.collections.selectors import open_case
from billing.common.refusals import RefusedError
from billing.orders.models import (
    DESK_KINDS,
    MOST_BHMC,
    MOST_TRUNKS,
    Direction,
    OrderedService,
    OrderKind,
    OrderStatus,
    ServiceOrder,
)
from billing.orders.pricing import is_stop_and_start
from tariffs.rules import orders as rules
from tariffs.rules.calendar import format_day
from tariffs.rules.erlang import trunks_for
from tariffs.rules.orders import DateNotOfferedError, Schedule
from tariffs.vocabulary import Interval, Route

LEAST_BLOCKING_PERCENT, MOST_BLOCKING_PERCENT = Decimal("0.01"), Decimal(20)


def size(order: ServiceOrder, *, trunks: int | None, bhmc: int | None, blocking_percent: Decimal | None = None) -> None:
    if order.kind == OrderKind.SPECIAL_CONSTRUCTION:
        trunks, bhmc = 1, None
    if (trunks is None) == (bhmc is None):
        raise RefusedError("Give either the number of trunks or the busy-hour minutes.", field="trunks")
    order.bhmc, order.blocking_percent = bhmc, ""
    if bhmc is not None:
        percent = order.terms.blocking_percent if blocking_percent is None else blocking_percent
        if not 1 <= bhmc <= MOST_BHMC:
            raise RefusedError(f"Busy-hour minutes are from 1 to {MOST_BHMC:,}.", field="bhmc")
        if not LEAST_BLOCKING_PERCENT <= percent <= MOST_BLOCKING_PERCENT or percent != round(percent, 2):
            raise RefusedError("The blocking rate is from 0.01% to 20%, in hundredths.", field="blocking_percent")
        trunks, order.blocking_percent = trunks_for(bhmc=bhmc, blocking_percent=percent), f"{percent.normalize():f}"
    if trunks is None or not 1 <= trunks <= MOST_TRUNKS:
        raise RefusedError(f"An order is for 1 to {MOST_TRUNKS:,} trunks.", field="trunks")
    order.trunks = trunks


def schedule(order: ServiceOrder, *, agreed_in_writing: bool = False) -> None:
    found = _schedule(order, agreed_in_writing)
    if order.existing and found.interval is Interval.ADVANCE:
        raise RefusedError("Only new service can be ordered this far ahead.", field="wanted")
    order.interval, order.standard_date, order.section = found.interval, found.standard_date, found.section
    order.expedited_from = found.standard_date if found.interval is Interval.EXPEDITED else None
    order.first_service_by = None
    if order.kind == OrderKind.NEW_SERVICE and found.interval is not Interval.ADVANCE:
        served = _has_trunks_in(order.account, order.lata or (order.office.lata if order.office else ""), order.ordered)
        order.first_service_by = rules.first_service_by(order.terms, ordered=order.ordered, has_trunks_in_lata=served)


def _schedule(order: ServiceOrder, agreed_in_writing: bool) -> Schedule:
    tariff = order.account.access_tariff
    if order.kind in DESK_KINDS and order.wanted and order.wanted < order.ordered:
        raise RefusedError(f"The date cannot be before the order's, {format_day(order.ordered)}.", field="wanted")
    if order.kind == OrderKind.DISCONNECTION:
        terms = tariff.services.on(order.ordered)
        if order.for_cause:
            return Schedule(Interval.STANDARD, order.ordered, terms.for_cause_section or terms.section)
        return Schedule(
            Interval.STANDARD,
            order.ordered + timedelta(terms.disconnection_notice_days),
            terms.notice_section or terms.section,
        )
    if order.kind == OrderKind.ADMINISTRATIVE_CHANGE:
        changes = order.terms.changes
        return Schedule(Interval.STANDARD, order.ordered, changes.rearrangement_section or changes.section)
    by_contract = order.kind == OrderKind.SPECIAL_CONSTRUCTION or bool(order.existing and order.existing.contract_rate)
    try:
        return rules.schedule_order(
            tariff,
            ordered=order.ordered,
            trunks=order.trunks,
            bhmc=order.bhmc,
            ss7=order.ss7,
            wanted=order.wanted,
            agreed_in_writing=agreed_in_writing,
            standard_offering=not by_contract,
        )
    except DateNotOfferedError as error:
        raise RefusedError(str(error), field="wanted") from error


def _has_trunks_in(account: Account, lata: str, day: date) -> bool:
    """Trunks that staff started without an order name no LATA, and count in any."""
    trunks = account.services.filter(piu__isnull=False, first_day__lte=day).exclude(last_day__lt=day)
    for service in trunks.prefetch_related("started_by_orders"):
        if {order.lata for order in service.started_by_orders.all()} <= {lata, ""}:
            return True
    return False


def pon_problems(order: ServiceOrder) -> Iterator[tuple[str, str]]:
    if other := order.account.orders.filter(pon__iexact=order.pon).exclude(pk=order.pk).first():
        yield (
            "pon",
            f"Account {order.account} already has "
            f"{'a draft' if other.status == OrderStatus.DRAFT else 'an order'} with PON {order.pon}.",
        )


def design_problems(order: ServiceOrder) -> Iterator[tuple[str, str]]:
    account = order.account
    if order.office and order.office not in account.offices():
        yield "office", f"Choose one of {account.company}'s offices in {account.state}."
    elif order.office and order.office.lata and order.lata not in ("", order.office.lata):
        yield "lata", f"{order.office} is in LATA {order.office.lata}."
    if order.kind != OrderKind.NEW_SERVICE:
        if order.options or order.term_months:
            yield "kind", "Only an order for new trunks has options or a term."
        if order.kind not in (OrderKind.DISCONNECTION, OrderKind.MOVE_WITHIN, OrderKind.MOVE_AWAY) and not (
            order.remarks.strip() or order.label
        ):
            yield "remarks", "Describe what you need."
        if order.kind in (OrderKind.MOVE_WITHIN, OrderKind.MOVE_AWAY) and not order.location.strip():
            yield "location", "Say where it moves to."
        if order.label and order.existing and order.trunks < order.existing.quantity and not is_stop_and_start(order):
            yield "label", "A new circuit id would be for all of the service. Leave it blank, or order this for all."
        return
    if order.service == OrderedService.TOLL_FREE_DATABASE and order.direction != Direction.ORIGINATING:
        yield "direction", "Toll-free database service is originating only."
    if order.route == Route.TANDEM and not order.traffic_estimate:
        yield "traffic_estimate", "A tandem-routed order needs an estimate of its traffic."
    if order.ss7 and order.terms.ss7_needs_point_codes and not order.point_codes.strip():
        yield "point_codes", "This tariff needs the point codes of an order with SS7 signaling."
    if unknown := set(order.options) - account.tariff.options - account.interstate_tariff.options:
        yield "options", f"This account's tariffs have no option {', '.join(sorted(unknown))}."


def refuse_if_suspended(order: ServiceOrder) -> None:
    case = open_case(order.account)
    if case and case.stage == Stage.SUSPENDED and order.kind != OrderKind.DISCONNECTION:
        raise RefusedError(
            f"Service on account {order.account} is suspended. Until it is restored, "
            "only a disconnection can be ordered."
        )
