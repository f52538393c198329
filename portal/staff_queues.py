"""What waits for staff, shown on the admin's home page."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from billing.common.catalog import catalog
from billing.factors.selectors import late_values_waiting
from billing.invoices.models import BillFailure, Invoice
from billing.invoices.selectors import overdue
from billing.orders.models import OrderStatus, ServiceOrder
from billing.usage.models import HeldCalls
from billing.usage.selectors import imports_to_review
from disputes.models import Dispute, DisputeStatus
from portal.notices.outbox import undelivered


@dataclass(frozen=True)
class Queue:
    label: str
    rows: QuerySet[Any]
    query: str = ""

    @property
    def url(self) -> str:
        meta = self.rows.model._meta
        return f"{reverse(f'admin:{meta.app_label}_{meta.model_name}_changelist')}?{self.query}"


def _queues(today: date) -> Iterator[Queue]:
    yield Queue("Open disputes", Dispute.objects.filter(status=DisputeStatus.OPEN), "status__exact=open")
    yield Queue(
        "Orders to confirm", ServiceOrder.objects.filter(status=OrderStatus.SUBMITTED), "status__exact=submitted"
    )
    yield Queue("Overdue invoices", overdue(Invoice.objects.all(), today), "queue=overdue")
    yield Queue("Imports to review", imports_to_review(), "queue=review")
    yield Queue("Groups of held calls", HeldCalls.objects.all())
    yield Queue("Late factors", late_values_waiting(today), "queue=late")


def _faults() -> Iterator[Queue]:
    yield Queue("Accounts that could not be billed", BillFailure.objects.all())
    yield Queue("Mail that could not be sent", undelivered(), "queue=undelivered")


def _counted(request: HttpRequest, queues: Iterable[Queue]) -> list[tuple[Queue, int]]:
    return [
        (queue, queue.rows.count())
        for queue in queues
        if admin.site.get_model_admin(queue.rows.model).has_view_permission(request)
    ]


def staff_home(request: HttpRequest) -> dict[str, Any]:
    return {
        "queues": _counted(request, _queues(timezone.localdate())),
        "faults": [(fault, count) for fault, count in _counted(request, _faults()) if count],
        "tariff_problems": catalog().problems(),
    }
