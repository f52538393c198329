"""Terms for ordering, changing and ending service."""

from typing import Literal, Self

from pydantic import model_validator

from tariffs.schema.base import Cited, Count, Percent, Record, Terms, require_rising


class StandardInterval(Record):
    up_to_trunks: Count | None = None
    days: Count
    business_days: bool = False


class AdvanceOrders(Record):
    from_months: Count
    to_months: Count
    least_trunks: Count
    least_bhmc: Count
    payment_business_days: Count


class FirstService(Record):
    new_lata_months: Count
    served_lata_days: Count


class OrderChanges(Cited):
    more_trunks_is_new_order: bool = False
    most_slip_days: Count | None = None
    oral_cancellation_writing_days: Count | None = None
    free_cancellation_after_late_days: Count | None = None
    cancellation_less_salvage: bool = False
    untaken_order_bills_on_day: Count | None = None
    move_in_building_percent: Percent
    feature_change_percent: Percent | None = None


class OrderTerms(Terms):
    standard: tuple[StandardInterval, ...]
    ss7_has_standard_date: bool = True
    ss7_needs_point_codes: bool = False
    earlier: Literal["expedited", "negotiated"]
    latest_months: Count
    later_by_written_agreement: bool = False
    advance: AdvanceOrders | None = None
    first_service: FirstService | None = None
    expedite_most_percent: Percent | None = None
    billing_starts_days_after_ready: Count
    changes: OrderChanges

    @model_validator(mode="after")
    def _bands_in_order(self) -> Self:
        if any(band.up_to_trunks is None for band in self.standard[:-1]):
            raise ValueError("only the last standard interval may leave out up_to_trunks")
        require_rising([band.up_to_trunks for band in self.standard if band.up_to_trunks], "up_to_trunks")
        return self


class ServiceTerms(Terms):
    minimum_months: Count
    disconnection_notice_days: Count
    early_termination_discount: Literal["prime_rate", "none"]
    for_cause_discount_percent: Percent | None = None
    longest_promotion_months: Count | None = None


class BillingNameTerms(Terms):
    business_days: Count
    mechanized_business_days: Count
