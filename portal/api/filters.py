"""Each list's filters."""

from typing import Any

from django.db.models import Q, QuerySet
from django_filters import filters
from django_filters.rest_framework.filterset import FilterSet

from billing.audits.models import AuditStatus, FlagKind, Subject
from billing.contracts.models import RateKind
from billing.deposits.models import MoveKind
from billing.factors.models import ReportSource
from billing.invoices.selectors import Standing, standing_is
from billing.ledger.models import PaymentMethod
from billing.orders.models import OrderKind, OrderStatus
from billing.retail.models import RetailKind, RetailStatus
from disputes.models import DisputeReason, DisputeStatus, OutageStatus
from portal.api.filter_kinds import IdFilter as IdFilter  # Also importable from here.
from portal.api.filter_kinds import days, exactly, is_set, month, one_of, ordering, search, status_in, yes_or_no
from portal.memory.carriers import memory_for
from tariffs.vocabulary import LineKind


class ByAccount(FilterSet):
    account = IdFilter()


class ByAccountAndStatus(ByAccount):
    status = filters.CharFilter()


class AccountFilters(FilterSet):
    number = exactly()
    cic = exactly()
    state = exactly()
    tariff = exactly("tariff_code")
    retail = yes_or_no()
    is_closed = is_set("closed", "Whether it has been closed.")
    opened_from, opened_to = days("opened")
    search = search("number, CIC or company", "number", "cic", "company__name")
    ordering = ordering("number", "state", "opened", balance="owed_cents")


class InvoiceFilters(ByAccount):
    number = exactly()
    status = one_of(Standing, method="with_status")
    disputable = yes_or_no(method="that_are_disputable", help_text="Whether a dispute could be filed today.")
    month = month()
    date_from, date_to = days("date")
    due_from, due_to = days("due")
    dispute_by_from, dispute_by_to = days("dispute_by")
    search = search("invoice or account number", "number", "account_number")
    ordering = ordering(
        "number", "account_number", "date", "due", "dispute_by",
        current_charges="current_charges_cents", balance_due="balance_due_cents", unpaid="open_cents",
    )  # fmt: skip

    def _before_today(self, field: str) -> Q:
        return memory_for(self.request, self.request.auth.carrier).accounts.before_today(field)

    def with_status(self, rows: QuerySet[Any], _name: str, status: str) -> QuerySet[Any]:
        return standing_is(rows, Standing(status), self._before_today("due"))

    def that_are_disputable(self, rows: QuerySet[Any], _name: str, wanted: bool) -> QuerySet[Any]:
        in_time = ~self._before_today("dispute_by")
        disputable = in_time & Q(line_count__gt=0) & ~Q(pk__in=rows.filter(disputes__closes_bill=True).values("pk"))
        return rows.filter(disputable if wanted else ~disputable)


class PaymentFilters(ByAccount):
    method = one_of(PaymentMethod)
    reference = exactly()
    stands = yes_or_no("reversal", lookup_expr="isnull", help_text="False for those returned or reversed.")
    received_from, received_to = days("received")
    search = search("reference or account number", "reference", "account__number")
    ordering = ordering("received", amount="cents")


class PendingChargeFilters(ByAccount):
    kind = one_of(LineKind)
    date_from, date_to = days("day")
    search = search("description or account number", "description", "account__number")
    ordering = ordering(date="day", amount="cents")


class DepositFilters(ByAccount):
    kind = one_of(MoveKind)
    date_from, date_to = days("day")
    search = search("reference or account number", "reference", "account__number")
    ordering = ordering(date="day", amount="cents")


class TrueUpFilters(FilterSet):
    account = IdFilter("invoice__account")
    invoice = IdFilter()
    date_from, date_to = days("day")
    search = search("reason or invoice number", "reason", "invoice__number")
    ordering = ordering(date="day", difference="cents")


class SpecialRateFilters(ByAccount):
    kind = one_of(RateKind)
    element = exactly()
    first_day_from, first_day_to = days("first_day")
    last_day_from, last_day_to = days("last_day")
    search = search("name, reference or account number", "name", "reference", "account__number")
    ordering = ordering("name", "first_day", "last_day")


class FactorReportFilters(ByAccount):
    source = one_of(ReportSource)
    received_from, received_to = days("received")
    search = search("basis, sender or account number", "basis", "submitted_by", "account__number")
    ordering = ordering("received", account_number="account__number")


class MethodologyReportFilters(ByAccount):
    received_from, received_to = days("received")
    search = search("description or account number", "description", "account__number")
    ordering = ordering("received")


class FlagFilters(FilterSet):
    account = IdFilter("value__report__account")
    report = IdFilter("value__report")
    kind = one_of(FlagKind)
    raised_from, raised_to = days("raised")
    search = search("explanation", "explanation")
    ordering = ordering("raised")


class AuditFilters(ByAccount):
    status = status_in(AuditStatus)
    subject = one_of(Subject)
    opened_from, opened_to = days("opened")
    search = search("finding or account number", "finding", "account__number")
    ordering = ordering("opened", "records_due", "status")


class DisputeFilters(ByAccountAndStatus):
    account = IdFilter("invoice__account")
    invoice = IdFilter()
    status = status_in(DisputeStatus)
    reason = one_of(DisputeReason)
    claim_number = exactly()
    received_from, received_to = days("received")
    decided_from, decided_to = days("decided")
    search = search("claim number, invoice number or explanation", "claim_number", "invoice__number", "explanation")
    ordering = ordering("received", "decided", "status", "claim_number", amount="cents", upheld="upheld_cents")


class ClaimUploadFilters(FilterSet):
    uploaded_from, uploaded_to = days("uploaded_at__date")
    search = search("file's name or its sender", "name", "uploaded_by")
    ordering = ordering("name", "uploaded_at")


class ServiceFilters(ByAccount):
    element = exactly()
    label = exactly()
    has_last_day = is_set("last_day", "Whether it has ended, or is to end.")
    first_day_from, first_day_to = days("first_day")
    search = search("name, label or account number", "name", "label", "account__number")
    ordering = ordering("name", "label", "first_day", "last_day")


class OutageFilters(ByAccountAndStatus):
    account = IdFilter("service__account")
    service = IdFilter()
    status = status_in(OutageStatus)
    ticket = exactly()
    received_from, received_to = days("received")
    search = search("ticket, description or service's label", "ticket", "description", "service__label")
    ordering = ordering("received", "start", "status", credit="cents")


class OrderFilters(ByAccount):
    status = status_in(OrderStatus)
    kind = one_of(OrderKind)
    pon = exactly()
    existing = IdFilter()
    ordered_from, ordered_to = days("ordered")
    confirmed_date_from, confirmed_date_to = days("confirmed_date")
    search = search("PON, circuit id, remarks or account number", "pon", "label", "remarks", "account__number")
    ordering = ordering("pon", "ordered", "wanted", "confirmed_date", "status")


class RetailOrderFilters(ByAccount):
    status = status_in(RetailStatus)
    kind = one_of(RetailKind)
    ordered_from, ordered_to = days("ordered")
    search = search("line, remarks or account number", "line", "remarks", "account__number")
    ordering = ordering("ordered", "wanted", "confirmed_date", "status")


class LineCountFilters(ByAccount):
    month = month()
    search = search("account number", "account__number")
    ordering = ordering("month", "lines")


class PicChangeFilters(ByAccount):
    telephone_number = exactly()
    date_from, date_to = days("day")
    search = search("telephone or account number", "telephone_number", "account__number")
    ordering = ordering("telephone_number", date="day")


class NameRequestFilters(ByAccount):
    is_answered = is_set("answered", "Whether the names have been given.")
    received_from, received_to = days("received")
    search = search("recipient or account number", "recipient", "account__number")
    ordering = ordering("received", "due", "answered")


class FileFilters(FilterSet):
    search = search("file's name", "name")
    ordering = ordering("name", "size")


class AttachmentFilters(FileFilters):
    dispute = IdFilter("event__dispute")


class StudyFilters(FileFilters):
    report = IdFilter()


class AuditFileFilters(FileFilters):
    audit = IdFilter("event__audit")
