from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

from tariffs.schema import RetailTariff, Tariff
from tariffs.schema.calls import Band, CallRate, CallService
from tariffs.schema.elements import Charge, Rate, UsageElement
from tariffs.vocabulary import Traffic

_PER = {
    "month": "a month",
    "occurrence": "each time",
    "minute": "a minute",
    "minute_mile": "a minute and mile",
    "query": "a query",
    "call": "a call",
}
_HEADINGS = {"month": "Monthly charges", "occurrence": "One-time charges"}


@dataclass(frozen=True)
class Entry:
    """A rate or a term."""

    key: str
    heading: str
    name: str
    words: str
    section: str
    prices: Mapping[str, Decimal]
    """By case. Empty for a term."""
    rest: Any
    """Everything else about it that a filing could change."""


def dollars(price: Decimal) -> str:
    return f"${price:,f}" if int(price.as_tuple().exponent) < -2 else f"${price:,.2f}"


def rate_entries(tariff: Tariff, day: date) -> Iterator[Entry]:
    for code, element in tariff.usage.items():
        yield from _entry(f"usage-{code}", "Usage", element, day)
    if isinstance(tariff, RetailTariff):
        yield from (entry for code, service in tariff.calls.items() for entry in _call_entry(code, service, day))
    for code, charge in tariff.charges.items():
        heading = getattr(charge, "heading", None) or _HEADINGS.get(charge.per, "Other usage")
        yield from _entry(f"charge-{code}", heading, charge, day)


def rate_entries_everywhere(tariff: Tariff, day: date) -> Iterator[Entry]:
    """With every area of a retail tariff."""
    yield from rate_entries(tariff, day)
    for territory, area in tariff.areas.items() if isinstance(tariff, RetailTariff) else ():
        for entry in rate_entries(tariff.model_copy(update={"charges": area.charges, "calls": area.calls}), day):
            yield replace(entry, key=f"{territory}-{entry.key}", heading=f"{area.name}: {entry.heading}")


def _entry(key: str, heading: str, element: UsageElement | Charge, day: date) -> Iterator[Entry]:
    rest, rate = element.model_dump(exclude={"rates", "name", "section", "heading", "introduced"}), element.rate_on(day)
    if isinstance(element, Charge) and element.by_contract:
        yield Entry(key, heading, element.name, "Priced by contract.", element.section, {}, rest)
    elif rate and not rate.discontinued:
        prices, unit = _prices(rate), getattr(element, "unit", None)
        per = _PER[element.per] + (f" for each {unit.replace('_', ' ')} or part of one" if unit else "")
        words = "; ".join(f"{dollars(price)} {per}{case and f' {case}'}" for case, price in prices.items())
        scope = _scope(element) if isinstance(element, UsageElement) else ""
        yield Entry(key, heading, element.name, f"{words}.{scope}", rate.section or element.section, prices, rest)


def _prices(rate: Rate) -> dict[str, Decimal]:
    prices = {} if rate.rate is None else {"" if rate.each_further is None else "for the first": rate.rate}
    if rate.each_further is not None:
        prices["for each further one"] = rate.each_further
    prices |= {f"in {name}": price for name, price in (rate.by_territory or {}).items()}
    prices |= {f"in rate group {name}": price for name, price in (rate.by_rate_group or {}).items()}
    bands = sorted((rate.by_quantity or {}).items())
    for place, (least, price) in enumerate(bands, start=1):
        prices[f"for {least} to {bands[place][0] - 1}" if place < len(bands) else f"for {least} or more"] = price
    for each in rate.exceptions:
        cases = (each.lata and f"for {each.lata.label} calls", each.period and f"in the {each.period} period")
        prices[" ".join(filter(None, cases))] = each.rate
    return prices


def _scope(element: UsageElement) -> str:
    limits = [
        element.traffic != set(Traffic)
        and " and ".join(each.label.lower() for each in Traffic if each in element.traffic) + " calls",
        element.route and f"the {element.route} route",
        element.host_remote and "remote offices",
        element.option and "accounts with this option",
    ]
    only = f" Only {', '.join(each for each in limits if each)}." if any(limits) else ""
    return only + (" Charged for each tandem." if element.per_tandem else "")


def _call_entry(code: str, service: CallService, day: date) -> Iterator[Entry]:
    if rate := service.rate_on(day):
        prices = {} if rate.per_call is None else {"call": rate.per_call}
        for band in rate.bands:
            for period in ("", *rate.periods):
                prices[f"{band.from_spent:.2f} first {period}"] = band.first_in(period)
                prices[f"{band.from_spent:.2f} further {period}"] = band.further_in(period)
        rest = rate.model_dump(exclude={"start", "per_call", "bands", "section"}), service.toll, service.allowance
        yield Entry(
            f"calls-{code}",
            "Calls",
            service.name,
            call_price_in_words(rate),
            rate.section or service.section,
            prices,
            rest,
        )


def call_price_in_words(rate: CallRate) -> str:
    words = [] if rate.per_call is None else [f"{dollars(rate.per_call)} a call{', plus:' if rate.bands else '.'}"]
    words += [_band_in_words(rate, band) for band in rate.bands]
    if rate.free_calls:
        words.append(f"The first {rate.free_calls} calls of each line and month are free.")
    if rate.measured_lines_only:
        words.append("Free, except on a measured line.")
    return " ".join(words)


def _band_in_words(rate: CallRate, band: Band) -> str:
    def span(seconds: int) -> str:
        return "minute" if seconds == 60 else f"{seconds} seconds"

    if (band.first, rate.first_seconds) == (band.further, rate.further_seconds):
        words = f"{dollars(band.first)} for each {span(rate.first_seconds)} or part"
    else:
        words = (
            f"{dollars(band.first)} for the first {span(rate.first_seconds)}, "
            f"then {dollars(band.further)} for each {span(rate.further_seconds)} or part"
        )
    for period, other in band.in_period.items():
        prices = (
            f"{dollars(price)} {which}"
            for which, price in (("at first", other.first), ("after that", other.further))
            if price is not None
        )
        words += f" (in the {period} period, {' and '.join(prices)})"
    return f"Once the month's calls have cost {dollars(band.from_spent)}: {words}." if band.from_spent else f"{words}."
