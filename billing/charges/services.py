"""Starting and stopping monthly services, and leaving charges for the next bill."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.accounts.models import Account
from billing.accounts.services import lock_account, refuse_if_closed
from billing.accounts.signals import directory_changed
from billing.charges import pricing, retail_lines
from billing.charges.models import MOST_UNITS, Reduction, Service
from billing.charges.one_time import one_time_charge
from billing.common.refusals import MOST_DOLLARS, RefusedError, entered_cents, entered_text, save_valid
from billing.common.steps import Step, stored
from billing.ledger.models import PendingCharge
from billing.ledger.posting import leave_for_next_bill
from tariffs.rules.calendar import ONE_DAY, format_day
from tariffs.rules.money import format_money
from tariffs.schema.elements import Charge
from tariffs.vocabulary import LineKind


@transaction.atomic
def start_service(
    *,
    account: Account,
    element: str,
    quantity: int,
    today: date,
    first_day: date | None = None,
    rate: Decimal | None = None,
    piu: int | None = None,
    label: str = "",
    term_ends: date | None = None,
    by: str = "",
) -> Service:
    account = lock_account(account)
    refuse_if_closed(account)
    first_day = first_day or today
    if first_day < account.opened:
        raise RefusedError(f"Account {account} opens on {format_day(account.opened)}.", field="first_day")
    if term_ends and term_ends < first_day:
        raise RefusedError("The term cannot end before the service starts.", field="term_ends")
    charge = pricing.offered_charge(account, element, "month")
    service = Service(
        account=account,
        element=element,
        name=charge.name,
        label=retail_lines.tidy_label(label.strip()) if account.retail else label.strip(),
        quantity=quantity,
        contract_rate=_contract_rate(charge, rate, quantity),
        piu=_trunk_piu(account, charge, piu, today),
        first_day=first_day,
        term_ends=term_ends,
        started_by=by,
    )
    share = None if service.piu is None else pricing.share_by_piu(account, service.piu, first_day)
    for part in pricing.parts_of(account, element, share):
        part.price_on(first_day, service.contract_rate)  # A missing rate is found now, and not by the bill run.
    save_valid(service)
    if account.retail:
        _connect(service, today)
    return service


def _connect(service: Service, today: date) -> None:
    retail_lines.refuse_if_anothers(service)
    if element := retail_lines.extended_area_element(service.account, service.element):
        alike = {name: getattr(service, name) for name in ("account", "quantity", "first_day", "label")}
        additive = start_service(element=element, today=today, by=service.started_by, **alike)
        Service.objects.filter(pk=additive.pk).update(comes_with=service)
    directory_changed.send(Service)


def _refuse_if_additive(service: Service) -> None:
    if service.comes_with:
        raise RefusedError(f"{service.name} comes with {service.comes_with}, and stops with it.")


@transaction.atomic
def stop_service(
    *, service: Service, today: date, last_day: date | None = None, waive_minimum: bool = False, by: str = ""
) -> Service:
    """The next bill credits whatever was billed beyond the last day. A `last_day` may also correct an earlier one."""
    lock_account(service.account)
    service = Service.objects.get(pk=service.pk)
    if service.void:
        raise RefusedError("This service is void.")
    _refuse_if_additive(service)
    if last_day is None and service.last_day and service.last_day <= today:
        raise RefusedError(f"This service already stopped on {format_day(service.last_day)}.")
    waive_minimum = waive_minimum or (service.minimum_waived and service.last_day is None)  # As after a suspension.
    service.last_day, service.minimum_waived, service.stopped_by = last_day or today, waive_minimum, by
    if service.last_day < service.first_day:
        raise RefusedError(f"The service's first day is {format_day(service.first_day)}.", field="last_day")
    if service.account.closed and service.last_day > service.account.closed:
        raise RefusedError(f"The account was closed on {format_day(service.account.closed)}.", field="last_day")
    service.save()
    if service.account.retail:
        retail_lines.refuse_if_anothers(service)
        service.additives.update(last_day=service.last_day, minimum_waived=waive_minimum, stopped_by=by)
        directory_changed.send(Service)
    return service


@transaction.atomic
def stop_units(
    *, service: Service, quantity: int, last_day: date, waive_minimum: bool = False, by: str = ""
) -> Reduction | None:
    """Stops some of a service's units, or all of them."""
    lock_account(service.account)
    service = Service.objects.get(pk=service.pk)
    if service.last_day and service.last_day < last_day:
        raise RefusedError(f"{service} already ends on {format_day(service.last_day)}.")
    if not 1 <= quantity <= service.quantity:
        raise RefusedError(f"{service} has {service.quantity:,} left to stop.", field="quantity")
    if quantity == service.quantity:
        stop_service(service=service, last_day=last_day, waive_minimum=waive_minimum, today=last_day, by=by)
        return None
    if last_day < service.first_day:
        raise RefusedError(f"The service's first day is {format_day(service.first_day)}.", field="last_day")
    _refuse_if_additive(service)
    service.quantity -= quantity
    service.save()
    for additive in service.additives.all():
        Service.objects.filter(pk=additive.pk).update(quantity=service.quantity)
        additive.reductions.create(quantity=quantity, last_day=last_day, minimum_waived=waive_minimum)
    return Reduction.objects.create(service=service, quantity=quantity, last_day=last_day, minimum_waived=waive_minimum)


@transaction.atomic
def keep_units(*, service: Service, last_day: date, reduction: Reduction | None) -> None:
    """Undoes `stop_units`, unless the service has been ended in another way since."""
    lock_account(service.account)
    service = Service.objects.get(pk=service.pk)
    if reduction:
        service.quantity += reduction.quantity
        reduction.delete()
    elif service.last_day == last_day:
        service.last_day, service.minimum_waived, service.stopped_by = None, False, ""
    service.save()


@transaction.atomic
def void_service(*, service: Service, by: str = "") -> None:
    """For one entered by mistake. It then ran on no day, so the next bill credits whatever was billed for it."""
    lock_account(service.account)
    for each in service.with_additives():
        each.last_day, each.minimum_waived, each.stopped_by = service.first_day - ONE_DAY, True, by
        each.save(update_fields=["last_day", "minimum_waived", "stopped_by"])
    if service.account.retail:
        directory_changed.send(Service)


@transaction.atomic
def add_charge(
    *,
    account: Account,
    element: str,
    quantity: int,
    today: date,
    rate: Decimal | None = None,
    piu: int | None = None,
    note: str = "",
    by: str = "",
) -> list[PendingCharge]:
    """Priced today. A trunk charge makes a line for each tariff."""
    account = lock_account(account)
    charge = pricing.offered_charge(account, element, "occurrence")
    contract_rate, piu = _contract_rate(charge, rate, quantity), _trunk_piu(account, charge, piu, today)
    share = None if piu is None else pricing.share_by_piu(account, piu, today)
    return [
        leave_for_next_bill(
            one_time_charge(part, quantity, today, contract_rate=contract_rate, note=note.strip()),
            account=account,
            day=today,
            by=by,
        )
        for part in pricing.parts_of(account, element, share)
    ]


def _contract_rate(charge: Charge, rate: Decimal | None, quantity: int) -> str:
    if not 1 <= quantity <= MOST_UNITS:
        raise RefusedError(f"The quantity must be from 1 to {MOST_UNITS:,}.", field="quantity")
    if rate is None:
        if charge.by_contract:
            raise RefusedError(f"{charge.name} is priced by contract. Give the rate.", field="rate")
        return ""
    if not charge.by_contract:
        raise RefusedError(f"The tariff sets the rate of {charge.name}. Leave the rate blank.", field="rate")
    if not rate.is_finite() or not 0 <= rate <= MOST_DOLLARS / quantity:
        raise RefusedError("The rate cannot be negative, nor this large.", field="rate")
    return f"{rate:f}"


def _trunk_piu(account: Account, charge: Charge, piu: int | None, today: date) -> int | None:
    if piu is None:
        return pricing.usual_piu(account, today) if charge.apportioned else None
    if not charge.apportioned:
        raise RefusedError(f"{charge.name} is not shared between the tariffs, so it takes no PIU.", field="piu")
    if not 0 <= piu <= 100:
        raise RefusedError("A PIU is a whole number from 0 to 100.", field="piu")
    return piu


@transaction.atomic
def adjust_next_bill(*, account: Account, amount: Decimal, reason: str, today: date, by: str = "") -> PendingCharge:
    """A line of its own, untaxed. A negative amount is a credit."""
    account = lock_account(account)
    reason = entered_text(reason, field="reason", asking="Give the reason. It is printed on the next bill.")
    if amount == 0:
        raise RefusedError("The amount cannot be $0.00.", field="amount")
    cents = entered_cents(abs(amount), field="amount") * (-1 if amount < 0 else 1)
    step = Step("Amount", f"Entered by the billing office on {format_day(today)}: {reason}", format_money(cents))
    adjustment = PendingCharge(kind=LineKind.ADJUSTMENT, description=reason, cents=cents, steps=stored([step]))
    return leave_for_next_bill(adjustment, account=account, day=today, by=by)


@transaction.atomic
def cancel_charge(*, charge: PendingCharge, reason: str, today: date, by: str = "") -> None:
    lock_account(charge.account)
    charge = PendingCharge.objects.get(pk=charge.pk)
    reason = entered_text(reason, field="reason", asking="Give the reason.")
    if not charge.waiting:
        raise RefusedError(
            "This is already cancelled." if charge.cancelled else "This is already on a bill. Credit that invoice."
        )
    if charge.kind == LineKind.OUTAGE_CREDIT:
        raise RefusedError("An outage credit follows from its claim, and cannot be cancelled.")
    if charge.fixed:
        raise RefusedError("This follows from a true-up or a month's count. Correct that instead.")
    charge.cancelled, charge.cancelled_because = today, f"{reason} {by}".strip()[:500]
    charge.save()
