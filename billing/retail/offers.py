"""What a retail account can order, and what an order would cost."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from billing.accounts.models import Account
from billing.charges.one_time import one_time_charge
from billing.charges.pricing import parts_of
from billing.charges.retail_lines import extended_area_element
from billing.contracts.models import special_rates
from billing.invoices.lines.monthly_rates import monthly_cents
from billing.retail.models import RetailItem, RetailKind
from tariffs.rules.charges import filed_price
from tariffs.rules.money import round_to_cents
from tariffs.rules.special_rates import special_rate_on
from tariffs.schema.retail import RetailCharge


@dataclass(frozen=True)
class Offer:
    element: str
    charge: RetailCharge
    cents: int


def _priced_on(charge: RetailCharge | None, day: date) -> bool:
    return bool(charge and (rate := charge.rate_on(day)) and not rate.discontinued)


def _ends_after(charge: RetailCharge, day: date) -> bool:
    return charge.per == "month" and any(rate.discontinued and rate.start > day for rate in charge.rates)


def offers(account: Account, day: date) -> dict[str, Offer]:
    """Not what comes by itself with an order or a line, what only a contract prices, nor what is to be withdrawn."""
    tariff, special = account.retail_tariff, special_rates(account)
    terms = tariff.ordering.on(day)
    automatic = {terms.order_charge, terms.installation_charge, tariff.restoration.on(day).element}
    automatic |= set(tariff.area(account.territory).extended_area.values())
    found = {}
    for code, charge in tariff.charges.items():
        if code not in automatic and _priced_on(charge, day) and not _ends_after(charge, day):
            agreed = special_rate_on(special, tariff.code, code, day)
            price = agreed.rate if agreed else filed_price(tariff, code, day)
            found[code] = Offer(code, charge, round_to_cents(Fraction(price)))
    return found


@dataclass(frozen=True)
class Cost:
    name: str
    quantity: int
    section: str
    cents: int


@dataclass(frozen=True)
class Estimate:
    monthly: list[Cost]
    """Negative for what stops."""
    one_time: list[Cost]

    @property
    def monthly_cents(self) -> int:
        return sum(each.cents for each in self.monthly)

    @property
    def one_time_cents(self) -> int:
        return sum(each.cents for each in self.one_time)


def new_lines(account: Account, items: Sequence[RetailItem]) -> int:
    charges = account.retail_tariff.charges
    return sum(item.quantity for item in items if item.element in charges and charges[item.element].line)


def goes_on_each_line(account: Account, item: RetailItem, items: Sequence[RetailItem]) -> bool:
    charge = account.retail_tariff.charges.get(item.element)
    return bool(charge and not charge.unit and item.quantity == new_lines(account, items))


def one_time_quantities(account: Account, kind: str, items: Sequence[RetailItem], day: date) -> Mapping[str, int]:
    tariff = account.retail_tariff
    if kind == RetailKind.RESTORE:
        restoration = tariff.restoration.on(day)
        return {restoration.element: 1} if _priced_on(tariff.charges.get(restoration.element), day) else {}
    if kind != RetailKind.ADD:
        return {}
    terms, once = tariff.ordering.on(day), [item for item in items if not is_monthly(account, item)]
    quantities = {
        terms.order_charge: int(len(once) < len(items)),
        terms.installation_charge: new_lines(account, items),
        **{item.element: item.quantity for item in once},
    }
    return {
        code: quantity
        for code, quantity in quantities.items()
        if quantity and _priced_on(tariff.charges.get(code), day)
    }


def is_monthly(account: Account, item: RetailItem) -> bool:
    charge = account.retail_tariff.charges.get(item.element)
    return charge is None or charge.per == "month"


def estimate(account: Account, kind: str, items: Sequence[RetailItem], day: date) -> Estimate:
    once = [
        one_time_charge(parts_of(account, element, None)[0], quantity, day)
        for element, quantity in one_time_quantities(account, kind, items, day).items()
    ]
    return Estimate(
        [cost for item in items if is_monthly(account, item) for cost in _monthly(account, kind, item, day)],
        [Cost(each.description, each.quantity or 1, each.section, each.cents) for each in once],
    )


def _monthly(account: Account, kind: str, item: RetailItem, day: date) -> Iterator[Cost]:
    if item.service and kind != RetailKind.RESTORE:
        for each in () if item.service.last_day else (item.service, *item.service.additives.all()):
            yield Cost(each.name, each.quantity, "", -monthly_cents(each, day))
        return
    parts_of(account, item.element, None)  # It may have left the tariff since it was ordered.
    for element in filter(None, (item.element, extended_area_element(account, item.element))):
        [part] = parts_of(account, element, None)
        price = part.price_on(day, item.service.contract_rate if item.service and element == item.element else "")
        yield Cost(
            part.charge.name, item.quantity, part.section_on(day), round_to_cents(Fraction(price) * item.quantity)
        )
