"""An access order's interval and standard date."""

from dataclasses import dataclass
from datetime import date, timedelta

from tariffs.rules.calendar import add_business_days, add_months, format_day
from tariffs.schema import AccessTariff
from tariffs.schema.orders import OrderTerms
from tariffs.vocabulary import Interval


class DateNotOfferedError(Exception):
    pass


@dataclass(frozen=True)
class Schedule:
    interval: Interval
    standard_date: date | None
    section: str


def standard_date(tariff: AccessTariff, *, ordered: date, trunks: int, ss7: bool) -> date | None:
    terms = tariff.ordering.on(ordered)
    band = next((band for band in terms.standard if band.up_to_trunks is None or trunks <= band.up_to_trunks), None)
    if band is None or (ss7 and not terms.ss7_has_standard_date):
        return None
    return add_business_days(tariff, ordered, band.days) if band.business_days else ordered + timedelta(band.days)


def schedule_order(tariff: AccessTariff, *, ordered: date, trunks: int, ss7: bool, wanted: date | None) -> Schedule:
    terms = tariff.ordering.on(ordered)
    standard = standard_date(tariff, ordered=ordered, trunks=trunks, ss7=ss7)
    return Schedule(_interval(terms, ordered, trunks, standard, wanted), standard, terms.section)


def _interval(terms: OrderTerms, ordered: date, trunks: int, standard: date | None, wanted: date | None) -> Interval:
    if wanted and wanted < ordered:
        raise DateNotOfferedError(f"The desired due date cannot be before the order's date, {format_day(ordered)}.")
    if wanted and _is_advance(terms, ordered, trunks, wanted):
        return Interval.ADVANCE
    if standard is None:
        return Interval.NEGOTIATED
    if wanted is None or wanted == standard:
        return Interval.STANDARD
    if wanted < standard:
        return Interval(terms.earlier)
    latest = add_months(standard, terms.latest_months)
    if wanted > latest:
        raise DateNotOfferedError(
            f"The latest date that can be ordered is {format_day(latest)}, "
            f"{terms.latest_months} months after the standard date (section {terms.section})."
        )
    return Interval.NEGOTIATED


def _is_advance(terms: OrderTerms, ordered: date, trunks: int, wanted: date) -> bool:
    advance = terms.advance
    return (
        advance is not None
        and trunks >= advance.least_trunks
        and add_months(ordered, advance.from_months) <= wanted <= add_months(ordered, advance.to_months)
    )
