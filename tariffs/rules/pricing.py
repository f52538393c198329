"""Prices a group's minutes and queries: one charge for each jurisdiction and rate element."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction

from tariffs.errors import TariffError
from tariffs.rules.mileage import Point, miles_between
from tariffs.rules.money import round_to_cents
from tariffs.rules.special_rates import SpecialRate, special_rate_on
from tariffs.rules.usage import SplitGroup
from tariffs.schema import AccessTariff, InterstateTariff, Tariff
from tariffs.schema.elements import UsageElement
from tariffs.vocabulary import Jurisdiction, Unit


@dataclass(frozen=True)
class EndOffice:
    point: Point
    territory: str = ""
    tandem: Point | None = None
    host: Point | None = None
    billing_percent: Decimal = Decimal(100)
    tandem_count: int = 1
    intermediate: bool = False


@dataclass(frozen=True)
class AccountRates:
    tariff: AccessTariff
    interstate_tariff: InterstateTariff
    serving_wire_center: Point | None = None
    options: frozenset[str] = frozenset()
    options_from: Mapping[str, date] = field(default_factory=dict)
    special: tuple[SpecialRate, ...] = ()

    def change_dates(self) -> set[date]:
        """The days on which this account's usage is priced differently, though its tariffs are not."""
        elements = {(tariff.code, code) for tariff in (self.tariff, self.interstate_tariff) for code in tariff.usage}
        return {day for option, day in self.options_from.items() if option in self.options}.union(
            *(each.change_dates for each in self.special if (each.tariff_code, each.element) in elements)
        )

    def has_option(self, option: str, day: date) -> bool:
        return option in self.options and self.options_from.get(option, day) <= day


@dataclass(frozen=True)
class Transport:
    start: Point
    end: Point
    miles: int
    billing_percent: Decimal | None


@dataclass(frozen=True)
class UsageCharge:
    jurisdiction: Jurisdiction
    tariff: Tariff
    element: str
    name: str
    section: str
    unit: Unit
    quantity: int
    rate: Decimal
    transport: Transport | None
    tandems: int | None
    dollars: Fraction
    """Before the line's one rounding."""
    billing_percent: Decimal | None = None
    special: SpecialRate | None = None

    @property
    def cents(self) -> int:
        return round_to_cents(self.dollars)


def price_group(group: SplitGroup, *, office: EndOffice, rates: AccountRates) -> list[UsageCharge]:
    parts = (
        (Jurisdiction.INTERSTATE, rates.interstate_tariff, group.interstate, group.interstate_queries),
        (Jurisdiction.INTRASTATE, rates.tariff, group.intrastate, group.intrastate_queries),
        (Jurisdiction.VOIP, rates.interstate_tariff, group.voip, 0),
    )
    return [
        charge
        for jurisdiction, tariff, minutes, queries in parts
        for charge in _charges(group, office, rates, jurisdiction, tariff, minutes, queries)
    ]


def _charges(
    group: SplitGroup,
    office: EndOffice,
    rates: AccountRates,
    jurisdiction: Jurisdiction,
    tariff: Tariff,
    minutes: int,
    queries: int,
) -> Iterator[UsageCharge]:
    for code, element in tariff.usage.items():
        quantity = queries if element.per is Unit.QUERY else minutes
        if not quantity or not _applies(element, group, office, rates):
            continue
        rate = element.rate_on(group.key.start)
        if (rate is None and element.introduced) or (rate is not None and rate.discontinued):
            continue
        if rate is None:
            raise TariffError(f"{tariff.code} has no rate for {code} on {group.key.start}.")
        special = special_rate_on(rates.special, tariff.code, code, group.key.start)
        price = special.rate if special else rate.price_in(office.territory, group.key.period, group.key.lata)
        if price is None:
            raise TariffError(
                f"{tariff.code} prices {code} by territory. "
                f"Set the territory of office {office.point.clli} to one of: {', '.join(tariff.territories)}."
            )
        transport = _transport(element, office, rates) if element.per is Unit.MINUTE_MILE else None
        billing_percent = transport.billing_percent if transport else None
        if office.intermediate and element.as_intermediate == "billing_percent":
            billing_percent = office.billing_percent
        tandems = office.tandem_count if element.per_tandem else None
        yield UsageCharge(
            jurisdiction=jurisdiction,
            tariff=tariff,
            element=code,
            name=element.name,
            section=special.section if special else rate.section or element.section,
            unit=element.per,
            quantity=quantity,
            rate=price,
            transport=transport,
            tandems=tandems,
            dollars=exact_dollars(
                quantity=quantity,
                rate=price,
                miles=transport.miles if transport else None,
                billing_percent=billing_percent,
                tandems=tandems,
            ),
            billing_percent=billing_percent,
            special=special,
        )


def exact_dollars(
    *, quantity: int, rate: Decimal, miles: int | None, billing_percent: Decimal | None, tandems: int | None
) -> Fraction:
    dividend, divisor = rate.as_integer_ratio()
    dividend *= quantity * (1 if miles is None else miles) * (1 if tandems is None else tandems)
    if billing_percent is not None:
        percent, per = billing_percent.as_integer_ratio()
        dividend, divisor = dividend * percent, divisor * per * 100
    return Fraction(dividend, divisor)


def _applies(element: UsageElement, group: SplitGroup, office: EndOffice, rates: AccountRates) -> bool:
    return (
        group.key.traffic in element.traffic
        and element.route in (None, group.key.route)
        and (office.host is not None or not element.host_remote)
        and (element.option is None or rates.has_option(element.option, group.key.start))
        and (not office.intermediate or _billed_as_intermediate(element, office))
    )


def _billed_as_intermediate(element: UsageElement, office: EndOffice) -> bool:
    if element.as_intermediate is None:
        raise TariffError(
            f"The company is an intermediate carrier for {office.point.clli}. "
            f"Set as_intermediate on {element.name} in its tariff file."
        )
    return element.as_intermediate != "none"


def _transport(element: UsageElement, office: EndOffice, rates: AccountRates) -> Transport:
    end = office.host if element.host_remote else rates.serving_wire_center or office.tandem
    if end is None:
        raise TariffError(
            f"{element.name} is priced by the mile, but office {office.point.clli} has no tandem "
            "and the account has no serving wire center. Set one of them."
        )
    billing_percent = None if element.host_remote else office.billing_percent
    return Transport(office.point, end, miles_between(office.point, end), billing_percent)
