"""Terms for what follows a bill: payment, lateness, disputes and outages."""

from fractions import Fraction
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tariffs.schema.base import Cited, Code, Count, Money, Percent, Record, Section, Terms, Text, require_rising

Days = Annotated[Fraction, Field(ge=0)]


class PaymentTerms(Terms):
    due_days: Count


class LateTerms(Terms):
    method: Literal["monthly_pro_rata", "once", "daily_compound"]
    percent: Percent
    legal_maximum_percent: Percent | None = None
    whole_months: bool = False
    on_local_taxes: bool
    on_late_charges: bool = False
    state_government_exempt: bool = False


class CashOnly(Cited):
    returned_checks: Annotated[int, Field(ge=1)]
    within_months: Count


class ReturnedCheckTerms(Terms):
    fee: Money
    or_bank_fee: bool = False
    cash_only: CashOnly | None = None


class SuspensionTerms(Terms):
    notice_hours: Count
    staff_may_count_disputed: bool = False
    local_service_kept_section: Section | None = None
    """Where it is given, unpaid toll calls and taxes never suspend local service."""
    termination_dates_back_section: Section | None = None


class RestorationTerms(Terms):
    charge: Literal["as_installed", "cost_plus_administration", "fixed"]
    at_least: Money | None = None
    element: Code = "installation"


class DepositTerms(Terms):
    allowed: bool
    most_months: Count | None = None
    interest: Literal["company_rate", "state_index"] | None = None
    least_interest_percent: Percent | None = None
    interest_step_percent: Percent | None = None


class AdvancePaymentTerms(Terms):
    most_months: Count
    of: Literal["usage", "recurring", "all_charges"]
    plus_one_time: bool = False


class RefundInterest(Cited):
    method: Literal["monthly_compound", "daily_compound"]
    percent: Percent
    until: Literal["next_bill", "decision"]
    free_days: Count = 0
    on_any_billing_error: bool = False
    deposit_rate_if_higher: bool = False


class Regulator(Record):
    name: Text
    contact: str = ""


class DisputeTerms(Terms):
    days: Count = 0
    years: Annotated[int, Field(ge=0, le=50)] = 0
    denied_due_days: Count | None = None
    """A denied amount is due so many days after the denial, if that is later than its bill."""
    interest: RefundInterest | None = None
    review_offered: bool = False
    appeal_to: Regulator | None = None
    settlement_closes_bill: bool = False
    may_reject_when_overdue: bool = False

    @model_validator(mode="after")
    def _has_a_deadline(self) -> Self:
        if not {"days", "years"} & self.model_fields_set:
            raise ValueError("give days or years")
        return self


class OutageStep(Record):
    from_minutes: Count
    days: Days


class OutageSchedule(Record):
    """Credit in days of a 30-day month."""

    first_day: tuple[OutageStep, ...] = Field(min_length=1)
    block_hours: Annotated[int, Field(ge=1, le=24)]
    days_per_block: Days
    long_after_hours: Count
    days_per_long_day: Days
    combine_within_hours: Count

    @model_validator(mode="after")
    def _steps_in_order(self) -> Self:
        require_rising([step.from_minutes for step in self.first_day], "from_minutes")
        return self


class HourlyOutageCredit(Record):
    hours_in_month: Annotated[int, Field(ge=1)]
    from_hours: Count
    credit_over: Money
    part_hour_over_minutes: Annotated[int, Field(ge=0, le=59)] | None = None
    """A part hour counts as a whole one when it is longer, and else not at all. Left out, it counts as it is."""


class OutageCancellation(Cited):
    single_hours: Count
    credited_hours_in_year: Count


class OutageTerms(Terms):
    claim_days: Count | None = None
    staff_may_accept_years: Count | None = None
    denial_section: Text
    denial_grounds: tuple[Text, ...] = ()
    schedule: OutageSchedule | None = None
    hourly: HourlyOutageCredit | None = None
    cancellation: OutageCancellation | None = None

    @model_validator(mode="after")
    def _one_method(self) -> Self:
        if (self.schedule is None) == (self.hourly is None):
            raise ValueError("give exactly one of schedule and hourly")
        return self
