from typing import Any

from django.db.models import QuerySet
from django.http import StreamingHttpResponse
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from billing.crosscheck import services
from billing.crosscheck.documents import lines_download
from billing.crosscheck.models import BillCheck, CheckedLine
from billing.invoices.models import Invoice
from disputes import from_checks
from portal.api.base import REFUSED, CentsAsDollars, DollarsInput, Download, Input, OwnRecord
from portal.api.disputes import DisputeDetailSerializer
from portal.api.filter_kinds import IdFilter, is_set, ordering, search
from portal.api.record_jobs import JOB_FIELDS, JobFilters, JobSerializer, RecordsInput, RecordsJobViewSet
from portal.api.rows import narrowed


class CheckedLineSerializer(serializers.ModelSerializer[CheckedLine]):
    line = serializers.IntegerField(
        source="number", allow_null=True, help_text="Null for a charge that the bill lacks."
    )
    billed = CentsAsDollars(source="billed_cents")
    by_their_records = CentsAsDollars(source="their_cents")
    overbilled = CentsAsDollars(source="difference_cents", help_text="Negative where the bill is too low.")
    claimable = CentsAsDollars(
        source="claimable_cents",
        help_text="Less what underbilled lines offset, and what disputes already claim on the line.",
    )

    class Meta:
        model = CheckedLine
        fields = (
            "line", "description", "about", "unit", "billed_quantity", "their_quantity", "billed", "by_their_records",
            "overbilled", "claimable",
        )  # fmt: skip


class BillCheckSerializer(JobSerializer):
    account = serializers.IntegerField(source="invoice.account_id")
    invoice_number = serializers.CharField(source="invoice.number")
    overbilled = CentsAsDollars(source="overbilled_cents", allow_null=True, help_text="On the lines that are too high.")
    underbilled = CentsAsDollars(source="underbilled_cents", allow_null=True)
    net = CentsAsDollars(source="net_cents", allow_null=True)
    dispute = serializers.IntegerField(source="dispute_id", allow_null=True)

    class Meta:
        model = BillCheck
        fields: tuple[str, ...] = (
            "id", "account", "invoice", "invoice_number", *JOB_FIELDS, "start_tolerance", "duration_tolerance",
            "overbilled", "underbilled", "net", "dispute",
        )  # fmt: skip


class BillCheckDetailSerializer(BillCheckSerializer):
    lines = serializers.SerializerMethodField()
    why_not_disputable = serializers.SerializerMethodField(help_text="Blank while a dispute can be filed.")

    class Meta(BillCheckSerializer.Meta):
        fields = (*BillCheckSerializer.Meta.fields, "lines", "why_not_disputable")

    @extend_schema_field(CheckedLineSerializer(many=True))
    def get_lines(self, check: BillCheck) -> Any:
        claimable = from_checks.claimable_cents(check)
        lines: list[Any] = list(check.lines.select_related("line"))
        for line in lines:
            line.claimable_cents = claimable.get(line.number, 0)
        return CheckedLineSerializer(lines, many=True).data

    def get_why_not_disputable(self, check: BillCheck) -> str:
        return from_checks.why_not_disputable(check, check.invoice.account.today())


def _seconds(usual: int, most: int) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=0, max_value=most, default=usual, help_text="In seconds.")


class NewBillCheck(RecordsInput):
    invoice = OwnRecord(Invoice)
    start_tolerance = _seconds(services.USUAL_START_TOLERANCE, services.MOST_START_TOLERANCE)
    duration_tolerance = _seconds(services.USUAL_DURATION_TOLERANCE, services.MOST_DURATION_TOLERANCE)


class DisputeOfFindings(Input):
    lines = serializers.ListField(
        child=serializers.IntegerField(), required=False, help_text="Line numbers. Every overbilled line if left out."
    )
    claim_number = serializers.CharField(max_length=40, default="", allow_blank=True)
    withheld = DollarsInput(required=False)
    explanation = serializers.CharField(max_length=from_checks.MOST_EXPLANATION, default="", allow_blank=True)
    despite_warnings = serializers.BooleanField(default=False, help_text="Needed when the check has warnings.")


class BillCheckFilters(JobFilters):
    account = IdFilter("invoice__account")
    invoice = IdFilter()
    disputed = is_set("dispute_id", "Whether its findings were filed as a dispute.")
    search = search("file's name or the invoice number", "name", "invoice__number")
    ordering = ordering("uploaded_at", overbilled="overbilled_cents")


class BillCheckViewSet(RecordsJobViewSet):
    """A carrier's own call records, matched to a bill's calls in the background and priced by invoice line."""

    model = BillCheck
    filterset_class = BillCheckFilters
    parser_classes = (MultiPartParser,)

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        rows = rows.select_related("invoice")
        return narrowed(rows, "invoice__number", "invoice__account") if self.action == "list" else rows

    def get_serializer_class(self) -> type[BillCheckSerializer]:
        return BillCheckSerializer if self.action == "list" else BillCheckDetailSerializer

    @extend_schema(request=NewBillCheck, responses={201: BillCheckDetailSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        return self.answer(services.start_check(**self.entered(NewBillCheck), now=timezone.now(), by=str(request.user)))

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.STR})
    @action(detail=True, content_negotiation_class=Download)
    def csv(self, request: Request, pk: str) -> StreamingHttpResponse:
        """Each line as billed, and by the carrier's records."""
        return lines_download(self.get_object())

    @extend_schema(request=DisputeOfFindings, responses={201: DisputeDetailSerializer, 400: REFUSED})
    @action(detail=True, methods=["post"], parser_classes=(JSONParser,))
    def dispute(self, request: Request, pk: str) -> Response:
        """Disputes the overbilled lines, with the evidence attached. Once for each check."""
        check = self.get_object()
        entered = self.entered(DisputeOfFindings)
        dispute = from_checks.dispute_findings(check=check, **entered, **self.acting_on(check.invoice.account))
        return Response(DisputeDetailSerializer(dispute, context=self.get_serializer_context()).data, status=201)
