"""What a deadline is, for either side."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

from django.db import models

from billing.accounts.models import Account
from billing.common.steps import counted
from billing.invoices.models import LateAccrual
from portal.people.roles import Right

SOON_DAYS = 7


class CarrierKind(models.TextChoices):
    PAYMENT = "payment", "Payment"
    SUSPENSION = "suspension", "Suspension notice"
    FACTOR_REPORT = "factor_report", "Factor report"
    METHODOLOGY_REPORT = "methodology_report", "Methodology report"
    DISPUTE = "dispute", "Last day to dispute"
    REVIEW = "review", "Last day for a review"
    AUDIT_RECORDS = "audit_records", "Audit records"
    ADVANCE_PAYMENT = "advance_payment", "Advance payment"
    ORDER_ANSWER = "order_answer", "Answer on an order"
    SERVICE_DATE = "service_date", "Service date"


class StaffKind(models.TextChoices):
    CONFIRMATION = "confirmation", "Orders to confirm"
    INSTALLATION = "installation", "Orders to install"
    DISCONNECTION = "disconnection", "Disconnections"
    SUPPLEMENT = "supplement", "Supplements"
    ADVANCE = "advance", "Advance payments"
    RETAIL_ORDER = "retail_order", "Retail orders"
    NAME_REQUEST = "name_request", "Billing name requests"
    DECISION = "decision", "Disputes"
    OUTAGE_CLAIM = "outage_claim", "Outage claims"
    AUDIT = "audit", "Audits"
    LATE_FACTOR = "late_factor", "Late factors"
    NOTICE_ENDS = "notice_ends", "Suspension notices"
    REFUND = "refund", "Refunds"
    BILL_RUN = "bill_run", "Bill runs"


ORDERING_KINDS = (CarrierKind.ADVANCE_PAYMENT, CarrierKind.ORDER_ANSWER, CarrierKind.SERVICE_DATE)
KINDS_BY_RIGHT = {
    Right.BILLING: tuple(
        kind for kind in CarrierKind if kind not in (CarrierKind.ORDER_ANSWER, CarrierKind.SERVICE_DATE)
    ),
    Right.ORDERING: (CarrierKind.SUSPENSION, *ORDERING_KINDS),
}
CARRIERS_ONLY = (
    CarrierKind.FACTOR_REPORT,
    CarrierKind.METHODOLOGY_REPORT,
    CarrierKind.AUDIT_RECORDS,
    CarrierKind.ADVANCE_PAYMENT,
    CarrierKind.ORDER_ANSWER,
)
"""A business customer has none of these."""


def carrier_kinds(*, only_retail: bool) -> list[CarrierKind]:
    return [kind for kind in CarrierKind if not (only_retail and kind in CARRIERS_ONLY)]


@dataclass(frozen=True)
class Deadline:
    day: date
    what: str
    account: Account | None
    """None only for staff, where it concerns many."""
    url: str
    days_left: int
    cents: int | None = None
    accrual: LateAccrual | None = None
    kind: CarrierKind | StaffKind = CarrierKind.PAYMENT
    key: str = ""
    """Stays the same when the day moves."""
    section: str = ""
    note: str = ""
    reading_url: str = ""
    """For those who may not use `url`, which is then a billing form."""

    @property
    def days_late(self) -> int:
        return max(0, -self.days_left)

    @property
    def overdue(self) -> bool:
        return self.days_left < 0

    @property
    def soon(self) -> bool:
        return 0 <= self.days_left <= SOON_DAYS

    @property
    def when(self) -> str:
        if self.overdue:
            return f"{counted(self.days_late, 'day')} late"
        return f"in {counted(self.days_left, 'day')}" if self.days_left else "today"


def in_order(deadlines: Iterable[Deadline]) -> list[Deadline]:
    """The most overdue first."""
    return sorted(deadlines, key=lambda each: (each.days_left, each.day, str(each.account), each.key))


def with_links_for(rights: frozenset[Right], deadlines: list[Deadline]) -> list[Deadline]:
    if Right.BILLING in rights:
        return deadlines
    return [replace(each, url=each.reading_url) if each.reading_url else each for each in deadlines]
