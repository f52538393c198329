"""Terms for what follows a bill: payment, lateness, disputes and outages."""

from fractions import Fraction
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tariffs.schema.base import Cited, Code, Count, Money, Percent, Record, Terms, Text, require_rising

Days = Annotated[Fraction, Field(ge=0)]


class PaymentTerms(Terms):
    due_days: Count


class LateTerms(Terms):
    method: Literal["monthly_pro_rata", "once", "daily_compound"]
    percent: Percent
    legal_maximum_percent: Percent | None = None
    whole_months: bool = False
    on_local_taxes: bool
    state_government_exempt: bool = False


class ReturnedCheckTerms(Terms):
    fee: Money
    or_bank_fee: bool = False


class SuspensionTerms(Terms):
    notice_hours: Count
    staff_may_count_disputed: bool = False


class RestorationTerms(Terms):
    charge: Literal["as_installed", "cost_plus_administration"]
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
    days: Count
    interest: RefundInterest | None = None
    review_offered: bool = False
    appeal_to: Regulator | None = None
    settlement_closes_bill: bool = False
    may_reject_when_overdue: bool = False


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


class OutageCancellation(Cited):
    single_hours: Count
    credited_hours_in_year: Count


class OutageTerms(Terms):
    claim_days: Count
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
