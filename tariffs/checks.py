"""Warnings about a tariff that loads. None of them changes a bill: a tariff is billed as it is filed."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise, product

from tariffs.describing.changes import filing_dates
from tariffs.describing.rates import dollars
from tariffs.schema import AccessTariff, InterstateTariff, RetailTariff, Tariff
from tariffs.schema.elements import Rate, UsageElement
from tariffs.vocabulary import Route, Traffic, Unit

# 47 CFR 51.909 and 51.913.
TOLL_FREE_STEPS = date(2021, 7, 1), date(2022, 7, 1), date(2023, 7, 1)
FIRST_QUERY_LIMIT, LAST_QUERY_LIMIT, TANDEM_LIMIT = Decimal("0.004248"), Decimal("0.0002"), Decimal("0.001")
VOIP_BOTH_WAYS_FROM = date(2014, 7, 1)


def warnings(tariff: Tariff, *, interstate: InterstateTariff | None = None) -> list[str]:
    """`interstate` gives the end office rate that the first two federal steps go by."""
    found = [*_date_warnings(tariff)]
    if isinstance(tariff, AccessTariff | InterstateTariff):
        days = sorted(
            {day for day in (*filing_dates(tariff), *TOLL_FREE_STEPS, VOIP_BOTH_WAYS_FROM) if day >= tariff.effective}
        )
        by_day = {day: dict.fromkeys(_on_day(tariff, interstate, day)) for day in days}
        found += _with_their_days(by_day)
    if isinstance(tariff, RetailTariff):
        found += _retail_warnings(tariff)
    return found


def _with_their_days(by_day: dict[date, dict[str, None]]) -> Iterator[str]:
    days = list(by_day)
    for place, day in enumerate(days):
        for warning in by_day[day]:
            if not place or warning not in by_day[days[place - 1]]:
                end = next((later for later in days[place:] if warning not in by_day[later]), None)
                yield f"From {day}{f' until {end}' if end else ''}: {warning}"


def _date_warnings(tariff: Tariff) -> Iterator[str]:
    areas = tariff.areas.values() if isinstance(tariff, RetailTariff) else ()
    others = [each for area in areas for each in (*area.charges.items(), *area.calls.items())]
    calls = tariff.calls.items() if isinstance(tariff, RetailTariff) else ()
    for code, element in tariff.usage.items():
        if element.rates[0].start > tariff.effective and not element.introduced:
            yield (
                f"Gap: {code} has no rate from {tariff.effective} until {element.rates[0].start}, "
                "so such calls cannot be billed."
            )
    for code, priced in (*tariff.usage.items(), *tariff.charges.items(), *calls, *others):
        for earlier, later in pairwise(priced.rates):
            if earlier.discontinued and not later.discontinued:
                yield f"Gap: {code} is discontinued from {earlier.start}, and priced again from {later.start}."
        if priced.rates and priced.rates[0].start < tariff.effective:
            yield (
                f"Overlap: {code} has a rate from {priced.rates[0].start}, "
                f"before the tariff took effect on {tariff.effective}."
            )


def _standing(tariff: Tariff, day: date, traffic: Traffic) -> list[tuple[UsageElement, Rate]]:
    """Those that every account and office draws."""
    usual = (
        each for each in tariff.usage.values() if traffic in each.traffic and not each.option and not each.host_remote
    )
    return [(each, rate) for each in usual if (rate := each.rate_on(day)) and not rate.discontinued]


def _highest(priced: list[tuple[UsageElement, Rate]]) -> Decimal:
    """A rate by the mile counts for one mile."""
    prices = (
        [rate.rate or Decimal(0), *(rate.by_territory or {}).values(), *(each.rate for each in rate.exceptions)]
        for _, rate in priced
    )
    return sum(map(max, prices), Decimal(0))


def _is_transport(element: UsageElement) -> bool:
    return element.route is Route.TANDEM or element.per is Unit.MINUTE_MILE


def _end_office_rate(tariff: Tariff, day: date, traffic: Traffic) -> Decimal:
    return _highest(
        [each for each in _standing(tariff, day, traffic) if each[0].per is Unit.MINUTE and not _is_transport(each[0])]
    )


def _query_rate(tariff: Tariff, day: date) -> Decimal:
    return _highest([each for each in _standing(tariff, day, Traffic.TOLL_FREE) if each[0].per is Unit.QUERY])


def _on_day(tariff: AccessTariff | InterstateTariff, interstate: InterstateTariff | None, day: date) -> Iterator[str]:
    gaps = [each for each in tariff.usage.values() if not each.introduced and each.rate_on(day) is None]
    for traffic, route in product(Traffic, Route):
        covering = [
            *(each for each, _ in _standing(tariff, day, traffic)),
            *(each for each in gaps if traffic in each.traffic),
        ]
        if not any(each.per is not Unit.QUERY and each.route in (None, route) for each in covering):
            yield (
                f"no element covers {traffic.label.lower()} minutes on the {route} route, "
                "so they are billed at nothing."
            )
    if day >= TOLL_FREE_STEPS[0]:
        yield from _above_federal_limits(tariff, tariff if isinstance(tariff, InterstateTariff) else interstate, day)
    if (
        isinstance(tariff, AccessTariff)
        and day >= VOIP_BOTH_WAYS_FROM
        and not tariff.pvu_terms(Traffic.ORIGINATING, day)
    ):
        what = "the PVU leaves out originating traffic" if tariff.pvu else "there is no PVU"
        yield f"{what}, though VoIP traffic takes interstate rates in both directions (47 CFR 51.913)."


def _above_federal_limits(tariff: Tariff, interstate: InterstateTariff | None, day: date) -> Iterator[str]:
    step, began = sum(day >= each for each in TOLL_FREE_STEPS) - 1, TOLL_FREE_STEPS[0]
    first_query = min(_query_rate(tariff, began) or FIRST_QUERY_LIMIT, FIRST_QUERY_LIMIT)
    query_limit = (FIRST_QUERY_LIMIT, max((first_query + LAST_QUERY_LIMIT) / 2, LAST_QUERY_LIMIT), LAST_QUERY_LIMIT)[
        step
    ]
    transport = _highest([each for each in _standing(tariff, day, Traffic.TOLL_FREE) if _is_transport(each[0])])
    limits = [
        ("query", _query_rate(tariff, day), query_limit),
        ("tandem switching and transport", transport, TANDEM_LIMIT),
    ]
    if interstate or step == 2:
        federal = _end_office_rate(interstate, began, Traffic.ORIGINATING) if interstate else Decimal(0)
        limits.append(("end office", _end_office_rate(tariff, day, Traffic.TOLL_FREE), federal * (2 - step) / 2))
    for name, rate, limit in limits:
        if rate > limit:
            yield (
                f"the toll-free {name} rate of {dollars(rate)} is above the federal limit of "
                f"{dollars(limit.normalize())} (47 CFR 51.909)."
            )


def _retail_warnings(tariff: RetailTariff) -> Iterator[str]:
    everywhere = {code: service for area in tariff.areas.values() for code, service in area.calls.items()}
    terms = [(each.order_charge, each.installation_charge) for each in tariff.ordering.root]
    needed = {
        *(code for codes in terms for code in codes),
        *(each.element for each in tariff.restoration.root if each.charge == "fixed"),
    }
    for territory, area in tariff.areas.items():
        if unpriced := sorted(set(everywhere) - set(area.calls) - set(tariff.calls)):
            yield f"In {territory}, no element covers these calls, which are held: {', '.join(unpriced)}."
        for code in sorted(needed - set(area.charges) - set(tariff.charges)):
            yield f"In {territory}, the terms name the charge {code}, which is not there."
        if twice := [name for name in area.exchanges if len(area.groups_of(name)) > 1]:
            yield f"Overlap: in {territory}, an account must say its rate group in {', '.join(twice)}."
