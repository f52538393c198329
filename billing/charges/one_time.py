"""Prices a one-time charge, with its working."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from billing.charges.pricing import Part
from billing.common.steps import Step, exact_money, exact_percent, rounded_step, stored
from billing.ledger.models import PendingCharge
from tariffs.rules.calendar import format_day
from tariffs.rules.charges import filed_rate, one_time_dollars
from tariffs.rules.money import round_to_cents
from tariffs.vocabulary import LineKind


@dataclass(frozen=True)
class PartOfPrice:
    """For work that a tariff prices as a fraction of another charge."""

    fraction: Fraction
    name: str
    working: str
    section: str


def one_time_charge(
    part: Part, quantity: int, day: date, *, contract_rate: str = "", note: str = "", only: PartOfPrice | None = None
) -> PendingCharge:
    """Not saved."""
    price, section = part.price_on(day, contract_rate, quantity), part.section_on(day)
    filed = not contract_rate and part.special_on(day) is None
    further = filed_rate(part.tariff, part.element, day).each_further if filed else None
    banded = bool((standing := part.charge.rate_on(day)) and standing.by_quantity)
    dollars = one_time_dollars(quantity=1 if banded else quantity, first=price, each_further=further) * part.fraction
    priced = f"${price:f}, the one charge for a quantity of {quantity:,}" if banded else f"{quantity:,} × ${price:f}"
    if further is not None and quantity > 1:
        priced = f"(${price:f} for the first + {quantity - 1:,} × ${further:f})"
    priced, name = priced + part.times_share, part.charge.name
    source = f"{name} on {format_day(day)}, {part.source(contract_rate, day)}."
    steps = [Step("Rate", source, exact_money(Fraction(price)), section), *part.share_steps()]
    if only:
        dollars, priced = dollars * only.fraction, f"{priced} × {only.fraction}"
        name = f"{only.name}, on {name.lower()}"
        steps.append(Step(only.name, only.working, exact_percent(only.fraction), only.section))
    return PendingCharge(
        kind=LineKind.ONE_TIME,
        description=f"{name}: {note}" if note else name,
        element=part.element,
        jurisdiction=part.jurisdiction,
        quantity=quantity,
        rate=f"{price:f}" if ((further is None and not banded) or quantity == 1) and not only else "",
        share=part.share and part.share.stored(),
        part=str(only.fraction) if only else "",
        cents=round_to_cents(dollars),
        steps=stored([*steps, rounded_step("Amount", priced, dollars)]),
    ).citing(part.tariff, section)


def priced_again(charge: PendingCharge, part: Part, *, part_is: str) -> PendingCharge:
    """Not saved. `part_is` is the working for a fraction of the price, which stays as it was."""
    only = PartOfPrice(Fraction(charge.part), "Part charged", part_is, "") if charge.part else None
    return one_time_charge(part, charge.quantity or 0, charge.day, only=only)
