"""Which calls must stay, though they are older than the retention period.

A carrier's calls of one month stay or go together. Its late calls of that month may be on a later bill, whose prices
and whose check both depend on the earlier ones.
"""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta

from django.conf import settings
from django.db.models import Exists, OuterRef, Q, QuerySet

from billing.audits.services import unfinished
from billing.common.refusals import RefusedError
from billing.crosscheck.models import BillCheck, JobStatus
from billing.invoices.models import Invoice, TrueUp
from billing.usage.kept import days_around
from billing.usage.models import HeldCalls, HoldCause, UsageLot
from disputes.escalations import DENIALS
from disputes.models import Dispute
from disputes.selectors import undecided
from tariffs.rules.calendar import add_months, month_of

TIME_TO_APPEAL = timedelta(days=180)
"""No tariff sets a last day for an appeal, so this stands in for one."""


@dataclass(frozen=True)
class Period:
    months: int
    today: date

    def __post_init__(self) -> None:
        if self.months < settings.FEWEST_RETENTION_MONTHS:
            raise RefusedError(f"Calls must be kept for at least {settings.FEWEST_RETENTION_MONTHS} months.")

    @property
    def start(self) -> date:
        """Whatever happened on this day or later is kept."""
        return add_months(self.today, -self.months)


def spared_bills(period: Period, bills: QuerySet[Invoice]) -> dict[tuple[int, date], str]:
    """The reason for each of these bills that needs its calls, by account and month."""
    denied = Dispute.objects.filter(
        status__in=DENIALS,
        appealed=False,
        decided__gte=period.today - TIME_TO_APPEAL,
    )
    audits = unfinished().filter(
        account=OuterRef("account"), first_month__lte=OuterRef("month"), last_month__gte=OuterRef("month")
    )
    challenged = {
        "a dispute, review or appeal is open": Q(pk__in=undecided(Dispute.objects.all()).values("invoice")),
        "a denial can still be appealed": Q(pk__in=denied.values("invoice")),
        "the bill can still be disputed": Q(dispute_by__gte=period.today),
        "they were billed within the retention period": Q(date__gte=period.start),
    }
    carrying = Invoice.objects.filter(Q(*challenged.values(), _connector=Q.OR))
    true_ups = TrueUp.objects.filter(Q(day__gte=period.start) | Q(charges__line__invoice__in=carrying))
    reasons = {
        **challenged,
        "an audit is open": Q(Exists(audits)),
        "the bill was re-rated, and the difference can still be challenged": Q(pk__in=true_ups.values("invoice")),
        "a check of the bill is running": Q(
            pk__in=BillCheck.objects.filter(status=JobStatus.WORKING).values("invoice")
        ),
    }
    spared: dict[tuple[int, date], str] = {}
    for reason, condition in reasons.items():
        for bill in bills.filter(condition).values_list("account", "month"):
            spared.setdefault(bill, reason)
    return spared


def old_months(period: Period) -> list[date]:
    return list(UsageLot.objects.filter(purged=None, month__lt=month_of(period.start)).dates("month", "month"))


def accounts_by_reason(period: Period, month: date) -> dict[str, list[int]]:
    """The accounts that have stored calls of an old month, by why those stay. Those under "" may go."""
    stored = UsageLot.objects.filter(month=month, purged=None)
    rows = list(stored.values_list("account", "account__carrier", "account__retail", "billed_in").distinct())
    bills = spared_bills(period, Invoice.objects.filter(month__in=stored.values("billed_in")))
    by_carrier: dict[int, str] = {}
    for account_id, carrier_id, _, billed_in in rows:
        if reason := bills.get((account_id, billed_in)) if billed_in else "some are not yet billed":
            by_carrier.setdefault(carrier_id, reason)
    by_kind = _needed_by_waiting_calls(month, stored)
    found = defaultdict(list)
    for account_id, carrier_id, retail in sorted({row[:3] for row in rows}):
        found[by_carrier.get(carrier_id) or by_kind.get(retail, "")].append(account_id)
    return dict(found)


def _needed_by_waiting_calls(month: date, stored: QuerySet[UsageLot]) -> dict[bool, str]:
    """By whether the account is a retail one. It is not yet known whose calls the waiting ones will need."""
    first, last = days_around(month)
    held, reasons = HeldCalls.objects.filter(first_day__lte=last, last_day__gte=first), {}
    if held.filter(service="", cause__in=(HoldCause.UNKNOWN_TRUNK, HoldCause.UNKNOWN_OFFICE)).exists():
        reasons[False] = "held calls of an unknown trunk or office may be copies of them"
    if held.exclude(service="").exists() or stored.filter(account__retail=True, billed_in=None).exists():
        reasons[True] = "retail calls of that month wait, and their prices may depend on them"
    return reasons
