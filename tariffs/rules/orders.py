"""An access order's dates, and what it costs to hurry or cancel it."""

from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction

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


def schedule_order(
    tariff: AccessTariff,
    *,
    ordered: date,
    trunks: int,
    ss7: bool,
    wanted: date | None,
    bhmc: int | None = None,
    agreed_in_writing: bool = False,
    standard_offering: bool = True,
) -> Schedule:
    """Special construction, and a place without facilities, are no `standard_offering`."""
    terms = tariff.ordering.on(ordered)
    standard = standard_date(tariff, ordered=ordered, trunks=trunks, ss7=ss7) if standard_offering else None
    if wanted and standard_offering and _is_advance(terms, ordered, trunks, bhmc, wanted):
        return Schedule(Interval.ADVANCE, standard, terms.section)
    unlimited = agreed_in_writing and terms.later_by_written_agreement
    return Schedule(_interval(terms, ordered, standard, wanted, unlimited), standard, terms.section)


def _interval(
    terms: OrderTerms, ordered: date, standard: date | None, wanted: date | None, unlimited: bool
) -> Interval:
    if wanted and wanted < ordered:
        raise DateNotOfferedError(f"The desired due date cannot be before the order's date, {format_day(ordered)}.")
    if standard is None:
        return Interval.NEGOTIATED
    if wanted is None or wanted == standard:
        return Interval.STANDARD
    if wanted < standard:
        return Interval(terms.earlier)
    latest = add_months(standard, terms.latest_months)
    if wanted > latest and not unlimited:
        raise DateNotOfferedError(
            f"The latest date that can be ordered is {format_day(latest)}, "
            f"{terms.latest_months} months after the standard date (section {terms.section})."
            + (" The billing office can agree to a later one in writing." if terms.later_by_written_agreement else "")
        )
    return Interval.NEGOTIATED


def _is_advance(terms: OrderTerms, ordered: date, trunks: int, bhmc: int | None, wanted: date) -> bool:
    advance = terms.advance
    return (
        advance is not None
        and (trunks >= advance.least_trunks or (bhmc is not None and bhmc >= advance.least_bhmc))
        and add_months(ordered, advance.from_months) <= wanted <= add_months(ordered, advance.to_months)
    )


def first_service_by(terms: OrderTerms, *, ordered: date, has_trunks_in_lata: bool) -> date | None:
    if terms.first_service is None:
        return None
    if has_trunks_in_lata:
        return ordered + timedelta(terms.first_service.served_lata_days)
    return add_months(ordered, terms.first_service.new_lata_months)


def expedite_part(terms: OrderTerms, *, standard_days: int, days_gained: int) -> Fraction:
    """The part of the order's one-time charges that hurrying it adds."""
    if terms.expedite_most_percent is None or days_gained <= 0 or standard_days <= 0:
        return Fraction()
    return min(Fraction(days_gained, standard_days), Fraction(terms.expedite_most_percent) / 100)


def billing_starts(terms: OrderTerms, ready: date) -> date:
    return ready + timedelta(terms.billing_starts_days_after_ready)


def untaken_billing_starts(terms: OrderTerms, *, due: date, ready: date) -> date | None:
    """For a ready order that the carrier neither takes nor cancels. A notice that late starts the count afresh."""
    day = terms.changes.untaken_order_bills_on_day
    if day is None:
        return None
    return (due if ready < due + timedelta(day) else ready) + timedelta(day)


def cancels_free(terms: OrderTerms, *, due: date, ready: date | None, cancelled: date) -> bool:
    """Because the company missed its date by too much."""
    limit = terms.changes.free_cancellation_after_late_days
    return limit is not None and (min(ready or cancelled, cancelled) - due).days > limit


def cancellation_cents(terms: OrderTerms, *, spent: int, salvage: int, third_party: int, had_it_begun: int) -> int:
    """`had_it_begun` is the minimum period and the installation."""
    if not terms.changes.cancellation_less_salvage:
        return spent
    return max(0, min(spent - salvage, had_it_begun + third_party))
