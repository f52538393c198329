"""The work of a retail order is done: its services start or stop, and its charges go on the next bill."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Q

from billing.accounts.models import Office
from billing.accounts.signals import directory_changed
from billing.charges.models import Service
from billing.charges.services import add_charge, start_service, stop_service, void_service
from billing.common.refusals import RefusedError
from billing.common.steps import counted
from billing.common.tables.cells import read_telephone_number
from billing.retail import offers, selectors
from billing.retail.models import RetailItem, RetailKind, RetailOrder, RetailStatus
from billing.retail.services import locked, record
from tariffs.rules.calendar import ONE_DAY, format_day
from tariffs.rules.mileage import miles_between
from tariffs.rules.money import format_money
from tariffs.vocabulary import format_number


@transaction.atomic
def complete_order(
    *, order: RetailOrder, today: date, day: date | None = None, numbers: Sequence[str] = (),
    circuit_ends: tuple[Office, Office] | None = None, note: str = "", by: str = "",
) -> RetailOrder:  # fmt: skip
    """`day` is the first day of what starts, or the last of what stops. `numbers` go to the new lines, in order.

    With `circuit_ends`, what is priced by the mile takes the airline miles between them.
    """
    order, day = locked(order), day or today
    if not order.ordered <= day <= today:
        raise RefusedError(f"Choose a day from {format_day(order.ordered)} to today.", field="day")
    items = list(order.items.all())
    existing = [item.service for item in items if item.service]
    if order.kind == RetailKind.ADD:
        said = [*_measure(order, items, circuit_ends), *_add(order, items, _read_numbers(numbers), day, by)]
    elif order.kind == RetailKind.RESTORE:
        said = _restore(order, existing, day, by)
    else:
        said = _stop(order, existing[0], day, by)
    charges = [
        charge
        for element, quantity in offers.one_time_quantities(order.account, order.kind, items, day).items()
        for charge in add_charge(account=order.account, element=element, quantity=quantity, today=day, by=by)
    ]
    order.charges.add(*charges)
    if charges:
        said.append(f"{format_money(sum(each.cents for each in charges))} of one-time charges go on the next bill.")
    order.status, order.done = RetailStatus.COMPLETED, day
    record(order, "Completed", " ".join(said), note, today=today, by=by, by_staff=True)
    return order


def _read_numbers(numbers: Sequence[str]) -> list[str]:
    try:
        return [read_telephone_number(number) for number in numbers]
    except RefusedError as refusal:
        raise RefusedError(str(refusal), field="numbers") from None


def by_the_mile(order: RetailOrder, items: Sequence[RetailItem]) -> list[RetailItem]:
    charges = order.account.retail_tariff.charges
    return [item for item in items if item.element in charges and charges[item.element].unit == "mile"]


def _measure(order: RetailOrder, items: list[RetailItem], ends: tuple[Office, Office] | None) -> Iterator[str]:
    if ends:
        if not (miles := miles_between(ends[0].point, ends[1].point)) or not by_the_mile(order, items):
            raise RefusedError("There are no miles to measure. Leave the circuit's ends blank.")
        for item in by_the_mile(order, items):
            item.quantity = miles
            item.save()
        yield f"From {ends[0]} to {ends[1]} is {counted(miles, 'airline mile')}."


def _add(order: RetailOrder, items: list[RetailItem], numbers: list[str], day: date, by: str) -> list[str]:
    account, lines = order.account, offers.new_lines(order.account, items)
    if len(set(numbers)) != len(numbers) or len(numbers) != lines:
        raise RefusedError(f"Give {counted(lines, 'different number')}, one for each new line.", field="numbers")
    _refuse_if_in_use(order, numbers, day)
    for other in Service.objects.filter(account__retail=True, label__in=numbers, retail_items__isnull=False):
        if other in selectors.suspended(other.account):
            raise RefusedError(
                f"{format_number(other.label)} is suspended on account {other.account}.", field="numbers"
            )
    if order.line and order.line not in selectors.numbers_in_service(account):
        raise RefusedError(f"{format_number(order.line)} has been suspended or disconnected since.")
    unused = iter(numbers)
    for item in (each for each in items if offers.is_monthly(account, each)):
        charge = account.retail_tariff.charges.get(item.element)
        if charge and charge.line:
            places = [(next(unused), 1) for _ in range(item.quantity)]
        elif offers.goes_on_each_line(account, item, items):
            places = [(number, 1) for number in numbers]
        else:
            places = [(order.line, item.quantity)]
        for label, quantity in places:
            order.started.add(
                start_service(account=account, element=item.element, quantity=quantity, label=label, today=day, by=by)
            )
    said = [f"In service from {format_day(day)}."] if order.started.exists() else []
    return said + ([f"New numbers: {', '.join(map(format_number, numbers))}."] if numbers else [])


def _refuse_if_in_use(order: RetailOrder, numbers: Sequence[str], day: date) -> None:
    running = Service.objects.filter(Service.carrier_sees, Q(last_day=None) | Q(last_day__gte=day))
    for other in running.filter(account__retail=True, label__in=numbers):
        if other.account != order.account or selectors.is_line(other):
            raise RefusedError(
                f"{format_number(other.label)} is in service on account {other.account}.", field="numbers"
            )


def _stop(order: RetailOrder, service: Service, day: date, by: str) -> list[str]:
    if service.last_day and order.kind == RetailKind.SUSPEND:
        raise RefusedError(f"{service} already has its last day. Reject this order.")
    named = {item.service for item in order.items.all() if item.service}
    # A feature may have been added to the line since the order was placed.
    for each in [] if service.last_day else selectors.with_its_features(service):
        if each not in named:
            order.items.create(element=each.element, name=each.name, quantity=each.quantity, service=each)
        if order.kind == RetailKind.SUSPEND:
            stop_service(
                service=each, last_day=max(day, selectors.paid_through(each)), waive_minimum=True, today=day, by=by
            )
        elif day < each.first_day:
            void_service(service=each, by=by)
        else:
            stop_service(service=each, today=day, by=by)
    service.refresh_from_db()
    return [f"The monthly charges end on {format_day(service.last_day or day)}."]


def _restore(order: RetailOrder, services: list[Service], day: date, by: str) -> list[str]:
    for old in services:
        first_day = max(day, (old.last_day or day) + ONE_DAY)
        if old.label and selectors.is_line(old):
            _refuse_if_in_use(order, [old.label], first_day)
        if first_day - ONE_DAY == old.last_day:
            # No day was off, and two parts of a month can cost more than all of it.
            waived = old.retail_origins.filter(kind=RetailKind.RESTORE).exists()
            old.with_additives().update(last_day=None, minimum_waived=waived)
            directory_changed.send(Service)
            continue
        new = start_service(
            account=order.account,
            element=old.element,
            quantity=old.quantity,
            label=old.label,
            rate=Decimal(old.contract_rate) if old.contract_rate else None,
            term_ends=old.term_ends if old.term_ends and old.term_ends >= first_day else None,
            today=first_day,
            by=by,
        )
        new.with_additives().update(minimum_waived=True)
        old.constructions.filter(settled=None).update(service=new)
        order.started.add(new)
    return [f"In service again from {format_day(day)}."]
