from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from billing.common.catalog import pinned_catalog
from billing.invoices import exports
from billing.invoices.corrections import request_paper_copy
from billing.invoices.derivation import derive
from billing.invoices.models import Invoice, InvoiceActivity, InvoiceLine, LateAccrual, UsageGroup
from billing.invoices.pdf import pdf_download
from billing.invoices.schedule import local_day
from billing.invoices.selectors import Standing, standing, with_balances
from disputes.selectors import disputable_cents
from disputes.services import why_not_disputable
from portal.api.base import CSV_FILE, REFUSED, CentsAsDollars, Download, StepSerializer, TenantViewSet
from portal.api.filters import InvoiceFilters
from portal.api.rates import LineRateSerializer, line_rate
from portal.api.receivables import PendingChargeSerializer
from portal.api.rows import RowSerializer
from portal.people.roles import Right
from tariffs.errors import TariffError
from tariffs.rules.charges import filed_price

_NUMBER = OpenApiParameter("number", int, OpenApiParameter.PATH)
_LISTED = (
    "number", "account_number", "month", "date", "due", "dispute_by", "illustrative", "previous_balance_cents",
    "payments_cents", "adjustments_cents", "current_charges_cents", "balance_due_cents",
)  # fmt: skip
_NAME_A_TARIFF = ("tariff_code", "supplement_code", "territory", "rate_group")


class UsageGroupSerializer(RowSerializer[UsageGroup]):
    seconds = serializers.CharField()
    estimated = serializers.BooleanField()

    class Meta:
        model = UsageGroup
        fields = (
            "number", "end_office", "first_day", "last_day", "traffic", "route", "calls", "seconds", "minutes",
            "piu", "piu_source", "piu_report", "pvu_a", "pvu_b", "pvu_report", "interstate", "intrastate", "voip",
            "estimated", "estimate_basis", "period", "lata",
        )  # fmt: skip


class LineSerializer(RowSerializer[InvoiceLine]):
    usage = serializers.IntegerField(source="group.number", allow_null=True, help_text="Its usage group's number.")
    tariff = serializers.CharField(source="tariff_code")
    amount = CentsAsDollars(source="cents")
    telephone_number = serializers.CharField(help_text="The retail line that it is for, or blank.")

    class Meta:
        model = InvoiceLine
        fields: tuple[str, ...] = (
            "number", "kind", "description", "usage", "jurisdiction", "element", "quantity", "unit", "miles",
            "billing_percent", "tandems", "rate", "tariff", "section", "illustrative", "amount",
            "service", "for_bill", "rate_source", "telephone_number",
        )  # fmt: skip


class DerivedLineSerializer(LineSerializer):
    derivation = StepSerializer(many=True)
    disputable = CentsAsDollars(help_text="What is not already claimed, upheld or given back.")
    disputes = serializers.SerializerMethodField(help_text="The ids of those that claim against it.")

    class Meta(LineSerializer.Meta):
        fields = (*LineSerializer.Meta.fields, "derivation", "disputable", "disputes")

    def get_disputes(self, line: InvoiceLine) -> list[int]:
        return sorted(line.claims.values_list("dispute", flat=True))


class ActivitySerializer(RowSerializer[InvoiceActivity]):
    date = serializers.DateField(source="day")
    amount = CentsAsDollars(source="cents")

    class Meta:
        model = InvoiceActivity
        fields = ("kind", "date", "description", "amount")


class LateChargeSerializer(RowSerializer[LateAccrual]):
    accrued = CentsAsDollars(source="accrued_cents")
    unbilled = CentsAsDollars(source="unbilled_cents", help_text="What the next bill would carry. It can be negative.")
    derivation = StepSerializer(source="steps", many=True)

    class Meta:
        model = LateAccrual
        fields = ("as_of", "accrued", "unbilled", "derivation")


class InvoiceSummarySerializer(RowSerializer[Invoice]):
    month = serializers.SerializerMethodField()
    previous_balance = CentsAsDollars(source="previous_balance_cents")
    payments = CentsAsDollars(source="payments_cents")
    adjustments = CentsAsDollars(source="adjustments_cents")
    current_charges = CentsAsDollars(source="current_charges_cents")
    balance_due = CentsAsDollars(source="balance_due_cents")
    unpaid = CentsAsDollars(source="open_cents", help_text="What is open today on this invoice's own charges.")
    in_dispute = CentsAsDollars(source="disputed_cents")
    status = serializers.SerializerMethodField()

    class Meta:
        model = Invoice
        fields: tuple[str, ...] = (
            "id", "number", "account", "account_number", "month", "date", "due", "dispute_by", "illustrative",
            "previous_balance", "payments", "adjustments", "current_charges", "balance_due", "unpaid", "in_dispute",
            "status",
        )  # fmt: skip

    def get_month(self, invoice: Invoice) -> str:
        return f"{invoice.month:%Y-%m}"

    @extend_schema_field(serializers.ChoiceField(Standing.choices()))
    def get_status(self, invoice: Any) -> str:
        return standing(invoice, local_day(invoice.account, timezone.now()))


class InvoiceSerializer(InvoiceSummarySerializer):
    activity = ActivitySerializer(many=True)
    usage = UsageGroupSerializer(source="groups", many=True)
    lines = LineSerializer(many=True)
    late_charge = LateChargeSerializer(source="accrual", allow_null=True)
    why_not_disputable = serializers.SerializerMethodField(help_text="Blank when a dispute can be filed today.")
    paper_copy_price = serializers.SerializerMethodField(help_text="Null where the tariff offers no paper copy.")

    class Meta(InvoiceSummarySerializer.Meta):
        fields = (
            *InvoiceSummarySerializer.Meta.fields,
            "activity", "usage", "lines", "late_charge", "why_not_disputable", "paper_copy_price",
        )  # fmt: skip

    def get_why_not_disputable(self, invoice: Invoice) -> str:
        return why_not_disputable(invoice, local_day(invoice.account, timezone.now()))

    def get_paper_copy_price(self, invoice: Invoice) -> str | None:
        try:
            tariff = invoice.account.tariff
            element = tariff.paper_copy_charge
            return element and str(filed_price(tariff, element, invoice.account.today()))
        except TariffError:
            return None  # An issued invoice stays readable while its tariff is being edited.


class InvoiceViewSet(TenantViewSet):
    """Issued bills. They never change."""

    model = Invoice
    right_to_change = Right.BILLING
    filterset_class = InvoiceFilters

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        rows = with_balances(rows)
        if self.action == "list":
            return rows.only(*_LISTED, *(f"account__{name}" for name in _NAME_A_TARIFF))
        return rows.prefetch_related("lines__group", "lines__service__account") if self.action == "retrieve" else rows

    def reading(self, page: Sequence[Invoice]) -> AbstractContextManager[object]:
        return pinned_catalog()

    def get_serializer_class(self) -> type[InvoiceSummarySerializer]:
        return InvoiceSummarySerializer if self.action == "list" else InvoiceSerializer

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=Download)
    def pdf(self, request: Request, pk: str) -> FileResponse:
        """The bill as a PDF."""
        return pdf_download(self.get_object())

    @extend_schema(responses=CSV_FILE)
    @action(detail=True, content_negotiation_class=Download)
    def csv(self, request: Request, pk: str) -> StreamingHttpResponse:
        """Every line, with its minutes and factors."""
        return exports.lines_download(self.get_object())

    @extend_schema(parameters=[_NUMBER], responses=DerivedLineSerializer)
    @action(detail=True, url_path="lines/(?P<number>[0-9]{1,9})")
    def line(self, request: Request, pk: str, number: str) -> Response:
        """One line, with the steps that lead to its amount."""
        line = get_object_or_404(self.get_object().lines, number=number)
        line.derivation, line.disputable = derive(line), disputable_cents(line.invoice).get(line, 0)
        return Response(DerivedLineSerializer(line).data)

    @extend_schema(parameters=[_NUMBER], responses=LineRateSerializer)
    @action(detail=True, url_path="lines/(?P<number>[0-9]{1,9})/rate")
    def line_rate(self, request: Request, pk: str, number: str) -> Response:
        """The tariff's rate or term behind one line, in plain words."""
        return Response(line_rate(get_object_or_404(self.get_object().lines, number=number)))

    @extend_schema(parameters=[_NUMBER], responses=CSV_FILE)
    @action(detail=True, url_path="lines/(?P<number>[0-9]{1,9})/calls", content_negotiation_class=Download)
    def line_calls(self, request: Request, pk: str, number: str) -> StreamingHttpResponse:
        """The calls behind one line: its usage group's, or on a retail bill each with its price."""
        line = get_object_or_404(self.get_object().lines, number=number)
        return exports.calls_download(line.group) if line.group else exports.priced_calls_download(line.invoice, line)

    @extend_schema(parameters=[_NUMBER], responses=CSV_FILE)
    @action(detail=True, url_path="usage/(?P<number>[0-9]{1,9})/calls", content_negotiation_class=Download)
    def calls(self, request: Request, pk: str, number: str) -> StreamingHttpResponse:
        """The calls behind one usage group."""
        return exports.calls_download(get_object_or_404(self.get_object().groups, number=number))

    @extend_schema(responses=CSV_FILE, operation_id="invoices_priced_calls_retrieve")
    @action(detail=True, url_path="calls", content_negotiation_class=Download)
    def priced_calls(self, request: Request, pk: str) -> StreamingHttpResponse:
        """Every call of a retail bill, with its price."""
        return exports.priced_calls_download(self.get_object())

    @extend_schema(request=None, responses={201: PendingChargeSerializer(many=True), 400: REFUSED})
    @action(detail=True, methods=["post"], url_path="paper-copy", pagination_class=None, filterset_class=None)
    def paper_copy(self, request: Request, pk: str) -> Response:
        """Asks for a copy by post, where the tariff offers one. It is charged on the next bill."""
        invoice = self.get_object()
        charges = request_paper_copy(invoice=invoice, **self.acting_on(invoice.account))
        return Response(PendingChargeSerializer(charges, many=True).data, status=201)
