"""What an order costs. The form's estimate and the bill come from these same functions."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from billing.charges.one_time import PartOfPrice, one_time_charge
from billing.charges.pricing import Part, Share, offered, parts_of, usual_piu
from billing.common.steps import counted
from billing.invoices.lines.monthly_rates import trunk_share
from billing.ledger.models import PendingCharge
from billing.ledger.posting import leave_for_next_bill
from billing.orders.models import OrderKind, ServiceOrder
from tariffs.rules.calendar import format_day
from tariffs.rules.money import as_dollars, round_to_cents
from tariffs.rules.orders import expedite_part


@dataclass(frozen=True)
class Estimate:
    monthly: list[tuple[str, int]]
    one_time: list[PendingCharge]
    minimum_months: int

    @property
    def monthly_cents(self) -> int:
        return sum(cents for _, cents in self.monthly)

    @property
    def one_time_cents(self) -> int:
        return sum(charge.cents for charge in self.one_time)

    @property
    def least_cents(self) -> int:
        """The minimum period and the one-time charges."""
        return self.minimum_months * self.monthly_cents + self.one_time_cents


def estimate(order: ServiceOrder, day: date) -> Estimate:
    monthly = [
        (offered(order.account, "month")[element].name, _monthly_cents(order, element, day))
        for element in monthly_elements(order)
    ]
    if (quote := order.quote) and quote.monthly_cents:
        monthly.append((quote.description, quote.monthly_cents))
    return Estimate(monthly, one_time_charges(order, day), order.account.tariff.services.on(day).minimum_months)


def monthly_elements(order: ServiceOrder) -> list[str]:
    priced = offered(order.account, "month") if order.kind == OrderKind.NEW_SERVICE else {}
    return [element for element in order.terms.elements.monthly if element in priced]


def _monthly_cents(order: ServiceOrder, element: str, day: date) -> int:
    shared = offered(order.account, "month")[element].apportioned
    parts = parts_of(order.account, element, _share(order, day) if shared else None)
    return sum(round_to_cents(order.trunks * Fraction(part.price_on(day, "")) * part.fraction) for part in parts)


def order_piu(order: ServiceOrder, day: date) -> int | None:
    """None when the order is not for trunks."""
    if order.existing:
        return order.existing.piu
    if order.kind != OrderKind.NEW_SERVICE:
        return None
    return usual_piu(order.account, day) if order.piu is None else order.piu


def _share(order: ServiceOrder, day: date) -> Share | None:
    piu = order_piu(order, day)
    activated = order.existing.first_day if order.existing and not is_stop_and_start(order) else day
    return None if piu is None else trunk_share(order.account, piu, activated, day)


def is_stop_and_start(order: ServiceOrder) -> bool:
    if order.kind == OrderKind.CHANGE_OF_FEATURES:
        return order.terms.changes.feature_change_percent is None
    return order.kind in (OrderKind.MOVE_AWAY, OrderKind.CHANGE_OF_TYPE)


def _parts(order: ServiceOrder, element: str, day: date) -> list[Part]:
    """Only a trunk charge on an order for trunks is shared. Work on anything else is the state tariff's alone."""
    account, share = order.account, _share(order, day)
    charge = (offered(account, "occurrence") if share else account.tariff.charges).get(element)
    return parts_of(account, element, share if charge.apportioned else None) if charge else []


def priced(
    order: ServiceOrder, element: str, quantity: int, day: date, only: PartOfPrice | None = None
) -> list[PendingCharge]:
    charges = [
        one_time_charge(part, quantity, day, note=order.pon and f"order {order.pon}", only=only)
        for part in _parts(order, element, day)
    ]
    return [charge for charge in charges if charge.cents or not only]


def one_time_charges(order: ServiceOrder, day: date) -> list[PendingCharge]:
    """Not saved."""
    return [*_for_the_work(order, day), *_for_construction(order, day)]


def _for_the_work(order: ServiceOrder, day: date) -> Iterator[PendingCharge]:
    elements, changes = order.terms.elements, order.terms.changes
    percents = {
        OrderKind.MOVE_WITHIN: changes.move_in_building_percent,
        OrderKind.CHANGE_OF_FEATURES: changes.feature_change_percent,
    }
    work, only = [(element, order.trunks) for element in elements.each_trunk], None
    if order.kind == OrderKind.NEW_SERVICE or is_stop_and_start(order):
        work += [(element, 1) for element in elements.each_order]
    elif (percent := percents.get(OrderKind(order.kind))) is not None:
        section = changes.rearrangement_section or changes.section
        only = PartOfPrice(
            Fraction(percent) / 100, order.get_kind_display(), "This part of the one-time charge.", section
        )
    else:
        return
    for element, quantity in work:
        yield from priced(order, element, quantity, day, only)
    if hurry := _expedite(order, only.fraction if only else Fraction(1)):
        for element, quantity in work:
            yield from priced(order, element, quantity, day, hurry)


def _expedite(order: ServiceOrder, of_price: Fraction) -> PartOfPrice | None:
    """Only for days that the carrier asked for and really gained."""
    if not (order.expedited_from and order.wanted):
        return None
    achieved = max(filter(None, (order.wanted, order.confirmed_date, order.ready)))
    gained, usual = (order.expedited_from - achieved).days, (order.expedited_from - order.ordered).days
    if not (part := expedite_part(order.terms, standard_days=usual, days_gained=gained)):
        return None
    working = (
        f"{counted(gained, 'day')} gained on {format_day(order.expedited_from)}, of an interval of {usual}; "
        f"at most {order.terms.expedite_most_percent}% of the order's one-time charges."
    )
    return PartOfPrice(part * of_price, "Expedite charge", working, order.terms.changes.section)


def _for_construction(order: ServiceOrder, day: date) -> Iterator[PendingCharge]:
    if (quote := order.quote) and quote.one_time_cents:
        [part] = parts_of(order.account, order.terms.elements.construction, None)
        note = f"{quote.description}, order {order.pon}"
        yield one_time_charge(part, 1, day, contract_rate=str(as_dollars(quote.one_time_cents)), note=note)


def bill(order: ServiceOrder, charges: list[PendingCharge], *, day: date, by: str) -> int:
    """Leaves them for the next bill, and returns their sum."""
    order.charges.add(*(leave_for_next_bill(each, account=order.account, day=day, by=by) for each in charges))
    return sum(each.cents for each in charges)
