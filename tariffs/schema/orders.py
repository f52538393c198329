"""Terms for ordering, changing and ending service."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tariffs.schema.base import Cited, Code, Count, Percent, Record, Section, Terms, require_rising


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
    untaken_counts_from: Literal["confirmed_date", "original_date"] = "confirmed_date"
    move_in_building_percent: Percent
    feature_change_percent: Percent | None = None
    """Without one, a change of features is a stop and a new start."""
    cancellation_section: Section | None = None
    rearrangement_section: Section | None = None


class OrderedElements(Record):
    """The charges that an order draws. One that neither of an account's tariffs lists is not charged."""

    monthly: tuple[Code, ...] = ("trunk_port",)
    each_trunk: tuple[Code, ...] = ("installation",)
    each_order: tuple[Code, ...] = ("access_order",)
    date_change: Code = "service_date_change"
    design_change: Code = "design_change"
    construction: Code = "special_construction"
    construction_monthly: Code = "special_arrangement"


class OrderTerms(Terms):
    standard: tuple[StandardInterval, ...]
    ss7_has_standard_date: bool = True
    ss7_needs_point_codes: bool = False
    standard_date_needs_facilities: bool = False
    earlier: Literal["expedited", "negotiated"]
    latest_months: Count
    later_by_written_agreement: bool = False
    advance: AdvanceOrders | None = None
    first_service: FirstService | None = None
    expedite_most_percent: Percent | None = None
    billing_starts_days_after_ready: Count
    changes: OrderChanges
    elements: OrderedElements = OrderedElements()
    blocking_percent: Annotated[Decimal, Field(gt=0, lt=100, decimal_places=2)] = Decimal(1)
    """At which busy-hour minutes become trunks, unless the order states another."""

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
    discount_first_month: bool = True
    """False takes each month's charge as due at its start, so the first is not discounted."""
    months_in_advance: Annotated[int, Field(ge=0, le=1)] = 0
    longest_promotion_months: Count | None = None
    notice_section: Section | None = None
    termination_section: Section | None = None
    for_cause_section: Section | None = None
    contract_section: Section = "contract"
    promotion_section: Section = "promotion"


class BillingNameTerms(Terms):
    business_days: Count
    mechanized_business_days: Count
    establishment_charge: Code = "bna_establishment"
    number_charge: Code = "bna_request"


class PresubscriptionTerms(Record):
    line_charge: Code = "picc"
    change_charge: Code = "pic_change"


class BlockingTerms(Terms):
    notice_days: Count
    charge: Code = "network_blocking"
