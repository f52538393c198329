"""Terms that decide a call's jurisdiction and when a carrier's factors count."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tariffs.schema.base import Cited, Count, Day, Record, Terms, WholePercent
from tariffs.vocabulary import ShareMethod, Traffic

DayOfMonth = Annotated[int, Field(ge=1, le=28)]


class CallDetail(Cited):
    """How single calls are read. Applied at import, so a change holds for calls imported after it."""

    terminating_time_from: Literal["answer", "seizure"]
    lrn_first: bool = False
    intrastate_under_default_piu: tuple[Annotated[str, Field(pattern=r"^\d{3}$")], ...] = ()


class Shares(Record):
    originating: ShareMethod
    terminating: ShareMethod
    toll_free: ShareMethod

    def method_for(self, traffic: Traffic) -> ShareMethod:
        return ShareMethod(getattr(self, traffic))


class JurisdictionTerms(Terms):
    share: Shares
    measured_piu_for: frozenset[Traffic] = frozenset()
    default_piu: WholePercent
    narrowed_by: Literal["end_office", "lata"]
    trunk_charges_by: Literal["order_piu_then_minutes", "minutes"]
    separate_facility_piu: bool = False


class PvuTerms(Terms):
    reach: frozenset[Traffic]
    without_pvu_a: Literal["company_factor", "zero"] = "company_factor"


class Audits(Cited):
    per_year: Count
    records_due_days: Count | None = None
    flag_move_over: WholePercent | None = None
    """A larger move from the previous PIU is flagged, and allows an audit beyond `per_year`."""
    flag_gap_over: WholePercent = 10
    previous_piu_without_records: bool = False
    true_up: bool = False
    limit_for_each_side: bool = False


class InitialFactor(Cited):
    received_by: Day
    applies_from: Day


class ReportTerms(Terms):
    due_day: DayOfMonth | None = None
    due_business_days: Annotated[int, Field(ge=1, le=60)] | None = None
    in_force: Literal["next_day", "day_after_due", "next_month"]
    late: Literal["next_day", "next_quarter"]
    study_expected: bool = False
    audits: Audits | None = None
    initial: InitialFactor | None = None

    @model_validator(mode="after")
    def _one_deadline(self) -> Self:
        if (self.due_day is None) == (self.due_business_days is None):
            raise ValueError("give exactly one of due_day and due_business_days")
        return self


class MethodologyTerms(Terms):
    due_month: Annotated[int, Field(ge=1, le=12)]
    due_day: DayOfMonth
    notice_days: Count
    default_piu: WholePercent
