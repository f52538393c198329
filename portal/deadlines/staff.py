"""What is due from the billing office."""

from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from typing import Any

from django.contrib import admin
from django.db.models import Max, Model, OuterRef, Q, Subquery
from django.http import HttpRequest
from django.utils import timezone

from billing.accounts.models import Account
from billing.accounts.together import read_together
from billing.audits.models import Audit, AuditStatus
from billing.collections.models import CollectionCase, Stage
from billing.common.catalog import pinned_catalog
from billing.common.staff import admin_url, changelist_url
from billing.common.steps import counted
from billing.deposits.models import AccountBalance
from billing.deposits.selectors import closed_in_credit
from billing.factors.models import FactorValue
from billing.factors.selectors import late_values_waiting
from billing.invoices.models import BillCycle, ScheduledAccount
from billing.invoices.schedule import local_day, next_bill_day
from billing.orders import selectors as orders
from billing.orders.models import ServiceOrder, Supplement
from billing.retail.models import RetailOrder
from billing.retail.selectors import open_orders
from billing.subscribers.models import NameRequest
from billing.subscribers.names import unanswered
from disputes.models import Dispute, DisputeStatus, EventKind, OutageClaim, OutageStatus
from disputes.selectors import undecided
from portal.deadlines.kinds import SOON_DAYS, Deadline, in_order
from portal.deadlines.kinds import StaffKind as Kind
from portal.people.models import User
from tariffs.vocabulary import Factor

TARGET = timedelta(days=30)
"""For work on which no tariff sets a time."""
_ONLY_A_TARGET = f"A {TARGET.days}-day target: the tariff sets no time"


class Office:
    """Reads each kind once, for any number of staff. A tariff that does not load hides nothing."""

    def __init__(self) -> None:
        self.now = timezone.now()
        self._today: dict[str, date] = {}
        self._found: dict[Kind, list[Deadline]] = {}

    def deadlines_for(self, user: User) -> list[Deadline]:
        kinds = kinds_seen_by(user)
        with pinned_catalog():
            for kind in kinds:
                if kind not in self._found:
                    self._found[kind] = list(_SOURCES[kind][1](self, kind))
        return in_order(each for kind in kinds for each in self._found[kind])

    def today(self, account: Account) -> date:
        if account.tariff_code not in self._today:
            self._today[account.tariff_code] = local_day(account, self.now)
        return self._today[account.tariff_code]

    def entry(self, kind: Kind, record: Model, account: Account, day: date, what: str, **more: Any) -> Deadline:
        days_left = (day - self.today(account)).days
        return Deadline(day, what, account, admin_url(record), days_left, kind=kind, key=f"{kind}-{record.pk}", **more)


def staff_deadlines(user: User) -> list[Deadline]:
    return Office().deadlines_for(user)


def kinds_seen_by(user: User) -> list[Kind]:
    """Those whose records the user can open."""
    if not (user.is_active and user.is_staff):
        return []
    request = HttpRequest()
    request.user = user
    return [kind for kind in Kind if admin.site.get_model_admin(_SOURCES[kind][0]).has_view_permission(request)]


def _confirmations(office: Office, kind: Kind) -> Iterator[Deadline]:
    for order in orders.to_confirm().select_related("account").prefetch_related("quotes"):
        what, quote = f"Confirm order {order.pon}", orders.latest_quote(order)
        if quote and not quote.accepted:
            day, what, note = quote.open_until, f"Expect an answer to the quote on order {order.pon}", ""
        elif (service_date := orders.next_deadline(order)) and service_date > order.ordered:
            day, note = service_date, "This is its service date, so answer well before"
        else:
            day, note = order.ordered + TARGET, _ONLY_A_TARGET
        yield office.entry(kind, order, order.account, day, what, section=order.section, note=note)


def _orders(office: Office, kind: Kind) -> Iterator[Deadline]:
    queue, what = {
        Kind.INSTALLATION: (orders.to_install, "Install order"),
        Kind.DISCONNECTION: (orders.disconnections_under_way, "Complete disconnection"),
        Kind.ADVANCE: (orders.awaiting_advance, "Expect the advance payment for order"),
    }[kind]
    for order in queue().select_related("account"):
        day = order.deadline or order.confirmed_date or order.wanted or order.standard_date or order.ordered
        yield office.entry(kind, order, order.account, day, f"{what} {order.pon}", section=order.section)


def _supplements(office: Office, kind: Kind) -> Iterator[Deadline]:
    for each in orders.supplements_for_staff().select_related("order__account"):
        what, note = f"Answer supplement {each.number} to order {each.order.pon}", each.get_kind_display()
        yield office.entry(kind, each, each.order.account, each.deadline, what, note=note)


def _retail_orders(office: Office, kind: Kind) -> Iterator[Deadline]:
    for order in open_orders().select_related("account"):
        what = f"{'Complete' if order.confirmed_date else 'Confirm'} order R-{order.pk}"
        yield office.entry(kind, order, order.account, order.confirmed_date or order.wanted, what)


def _name_requests(office: Office, kind: Kind) -> Iterator[Deadline]:
    for asked in unanswered().select_related("account").defer("numbers"):
        yield office.entry(kind, asked, asked.account, asked.due, f"Answer {str(asked).lower()}", section=asked.section)


def _disputes(office: Office, kind: Kind) -> Iterator[Deadline]:
    reopened = Max("events__day", filter=Q(events__kind=EventKind.REVIEW_REQUESTED))
    # An appeal is with the regulator.
    waiting = undecided(Dispute.objects.all()).exclude(status=DisputeStatus.APPEALED).annotate(reopened=reopened)
    for each in waiting.select_related("invoice__account").defer("invoice__rating_basis", "invoice__call_rating"):
        what = f"{'Review' if each.reopened else 'Decide'} {str(each).lower()}"
        day = (each.reopened or each.received) + TARGET
        yield office.entry(kind, each, each.account, day, what, cents=each.not_upheld_cents, note=_ONLY_A_TARGET)


def _outage_claims(office: Office, kind: Kind) -> Iterator[Deadline]:
    for claim in OutageClaim.objects.filter(status=OutageStatus.SUBMITTED).select_related("service__account"):
        day, what = claim.received + TARGET, f"Decide {str(claim).lower()}"
        yield office.entry(kind, claim, claim.account, day, what, cents=abs(claim.cents), note=_ONLY_A_TARGET)


def _audits(office: Office, kind: Kind) -> Iterator[Deadline]:
    for audit in Audit.objects.exclude(status=AuditStatus.CLOSED).select_related("account"):
        if audit.status == AuditStatus.OPEN and audit.records_due:
            what = f"{'Give our' if audit.asked_by_carrier else 'Expect the'} records for {audit}"
            yield office.entry(kind, audit, audit.account, audit.records_due, what, section=audit.section)
        else:
            day = (audit.records_received or audit.opened) + TARGET
            yield office.entry(kind, audit, audit.account, day, f"Finish {audit}", note=_ONLY_A_TARGET)


def _late_factors(office: Office, kind: Kind) -> Iterator[Deadline]:
    for value in late_values_waiting(timezone.localdate(office.now)).select_related("report__account"):
        # Its last day in the queue of late factors.
        day, what = (
            value.scheduled_from - timedelta(days=2),
            f"Last day to put a late {Factor(value.factor).label} in force early",
        )
        yield office.entry(kind, value, value.report.account, day, what)


def _suspension_notices(office: Office, kind: Kind) -> Iterator[Deadline]:
    for case in CollectionCase.objects.filter(stage=Stage.ON_NOTICE).select_related("account"):
        if case.notice_ends:
            day = local_day(case.account, case.notice_ends)
            yield office.entry(kind, case, case.account, day, "Suspension notice runs out")


def _refunds(office: Office, kind: Kind) -> Iterator[Deadline]:
    runs = BillCycle.objects.filter(account=OuterRef("pk"), month__gt=OuterRef("closed")).order_by("month")
    owed = closed_in_credit().annotate(last_calls_billed=Subquery(runs.values("ran")[:1]))
    for account in list[Any](owed):
        day, what = account.last_calls_billed + TARGET, "Refund the closed account"
        record = AccountBalance(pk=account.pk)
        yield office.entry(kind, record, account, day, what, cents=-account.owed, note=_ONLY_A_TARGET)


def _bill_runs(office: Office, kind: Kind) -> Iterator[Deadline]:
    accounts = list(
        Account.objects.only("opened", "bill_day", "tariff_code", "supplement_code", "territory", "rate_group")
    )
    with read_together(accounts):
        days = [(next_bill_day(account), office.today(account)) for account in accounts]
    counts, url = Counter(day for day, _ in days), changelist_url(ScheduledAccount)
    for day, today in dict(days).items():
        what = f"Bill run for {counted(counts[day], 'account')}"
        note = "Have the calls imported by then" if 0 <= (day - today).days <= SOON_DAYS else ""
        yield Deadline(day, what, None, url, (day - today).days, kind=kind, key=f"{kind}-{day:%Y%m%d}", note=note)


_SOURCES: dict[Kind, tuple[type[Model], Callable[[Office, Kind], Iterator[Deadline]]]] = {
    Kind.CONFIRMATION: (ServiceOrder, _confirmations),
    Kind.INSTALLATION: (ServiceOrder, _orders),
    Kind.DISCONNECTION: (ServiceOrder, _orders),
    Kind.ADVANCE: (ServiceOrder, _orders),
    Kind.SUPPLEMENT: (Supplement, _supplements),
    Kind.RETAIL_ORDER: (RetailOrder, _retail_orders),
    Kind.NAME_REQUEST: (NameRequest, _name_requests),
    Kind.DECISION: (Dispute, _disputes),
    Kind.OUTAGE_CLAIM: (OutageClaim, _outage_claims),
    Kind.AUDIT: (Audit, _audits),
    Kind.LATE_FACTOR: (FactorValue, _late_factors),
    Kind.NOTICE_ENDS: (CollectionCase, _suspension_notices),
    Kind.REFUND: (AccountBalance, _refunds),
    Kind.BILL_RUN: (ScheduledAccount, _bill_runs),
}
