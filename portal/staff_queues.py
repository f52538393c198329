"""What waits for staff, shown on the admin's home page."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any, cast

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from billing.accounts.models import Company
from billing.audits.flags import waiting_flags
from billing.audits.services import unfinished
from billing.banking.models import BankRow, RowStatus
from billing.collections.models import CollectionCase, Stage
from billing.collections.selectors import ready_to_suspend
from billing.common.catalog import catalog
from billing.common.staff import changelist_url
from billing.deposits.models import AccountBalance
from billing.deposits.selectors import closed_in_credit
from billing.factors.selectors import late_values_waiting
from billing.invoices.models import BillFailure, HeldBill, Invoice
from billing.invoices.selectors import overdue
from billing.orders import selectors as orders
from billing.orders.constructive import constructive_orders
from billing.retail.construction import to_settle
from billing.retail.selectors import open_orders
from billing.subscribers.names import unanswered
from billing.usage.estimates import overtaken
from billing.usage.flags import unexplained
from billing.usage.models import HeldCalls
from billing.usage.selectors import imports_to_review
from disputes.models import Dispute, OutageClaim, OutageStatus
from disputes.selectors import undecided
from portal.deadlines.lists import staff_listing
from portal.deadlines.staff import staff_deadlines
from portal.notices.outbox import undelivered
from portal.onboarding.checklist import home_checklist
from portal.operations.failures import failing_jobs
from portal.people.models import User
from portal.verification.services import latest_if_at_fault


@dataclass(frozen=True)
class Queue:
    label: str
    rows: QuerySet[Any]
    query: str = ""

    @property
    def url(self) -> str:
        return f"{changelist_url(self.rows.model)}?{self.query}"


def _queues(today: date) -> Iterator[Queue]:
    if Company.objects.filter(approves_bills=True).exists() or HeldBill.objects.exists():
        yield Queue("Bills to approve", HeldBill.objects.all())
    yield Queue("Open disputes", undecided(Dispute.objects.all()), "queue=undecided")
    yield Queue("Messages to answer", Dispute.objects.filter(awaiting_reply=True), "queue=reply")
    yield Queue("Outage claims", OutageClaim.objects.filter(status=OutageStatus.SUBMITTED), "status__exact=submitted")
    yield Queue("Bank transactions to match", BankRow.objects.filter(status=RowStatus.WAITING), "status__exact=waiting")
    yield Queue("Overdue invoices", overdue(Invoice.objects.all(), today), "queue=overdue")
    yield Queue("Suspension notices run out", ready_to_suspend(timezone.now()), "queue=ready")
    yield Queue("Suspended accounts", CollectionCase.objects.filter(stage=Stage.SUSPENDED), "stage__exact=suspended")
    yield Queue(
        "Refunds to closed accounts",
        AccountBalance.objects.filter(pk__in=closed_in_credit().values("pk")),
        "queue=refund",
    )
    yield Queue("Imports to review", imports_to_review(), "queue=review")
    yield Queue("Groups of held calls", HeldCalls.objects.all())
    yield Queue("Missing or unusual days", unexplained(), "queue=unexplained")
    yield Queue("Late factors", late_values_waiting(today), "queue=late")
    yield Queue("Flagged factors", waiting_flags(), "queue=waiting")
    yield Queue("Open audits", unfinished(), "queue=unfinished")
    yield Queue("Estimates whose calls turned up", overtaken(), "queue=overtaken")
    yield Queue("Orders to confirm", orders.to_confirm(), "status__exact=submitted")
    yield Queue("Supplements and cancellations", orders.supplements_for_staff(), "queue=staff")
    yield Queue("Advance payments due", orders.awaiting_advance(), "queue=advance")
    yield Queue("Orders to install", orders.to_install(), "queue=install")
    yield Queue("Ready, not yet accepted", orders.not_yet_taken(), "status__exact=ready")
    yield Queue("Disconnections", orders.disconnections_under_way(), "queue=disconnect")
    yield Queue("Retail orders", open_orders(), "queue=open")
    yield Queue("Construction to settle", to_settle(today), "queue=ended")
    yield Queue("Constructive orders", constructive_orders())
    yield Queue("Billing name requests", unanswered(), "queue=unanswered")


def _faults() -> Iterator[Queue]:
    yield Queue("Accounts that could not be billed", BillFailure.objects.all())
    yield Queue("The latest check of the books found faults", latest_if_at_fault())
    yield Queue("Failed jobs", failing_jobs())
    yield Queue("Mail that could not be sent", undelivered(), "queue=undelivered")


def _counted(request: HttpRequest, queues: Iterable[Queue]) -> list[tuple[Queue, int]]:
    return [
        (queue, queue.rows.count())
        for queue in queues
        if admin.site.get_model_admin(queue.rows.model).has_view_permission(request)
    ]


def staff_home(request: HttpRequest) -> dict[str, Any]:
    deadlines = staff_deadlines(cast(User, request.user))
    return {
        "checklist": home_checklist(cast(User, request.user), timezone.localdate()),
        "deadlines": staff_listing(request, deadlines),
        "overdue": sum(each.overdue for each in deadlines),
        "queues": _counted(request, _queues(timezone.localdate())),
        "faults": [(fault, count) for fault, count in _counted(request, _faults()) if count],
        "tariff_problems": catalog().problems(),
    }
