from typing import Any, cast

from django.db.models import QuerySet
from django.http import StreamingHttpResponse
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from billing.accounts.models import Account, Carrier
from billing.common.children import Children
from billing.common.uploads import Files
from billing.factors import services, spreadsheet
from billing.factors.models import FactorReport, FactorValue, MethodologyReport, Study
from billing.factors.selectors import Scope
from billing.factors.services import ReportRow
from portal.api.base import (
    CSV_FILE,
    REFUSED,
    Download,
    Input,
    JsonPart,
    KeptFileSerializer,
    KeptFileViewSet,
    OwnRecord,
    TenantViewSet,
    carrier_of,
    files_input,
)
from portal.api.filters import FactorReportFilters, MethodologyReportFilters, StudyFilters
from portal.api.rows import RowSerializer, narrowed
from portal.people.roles import Right
from tariffs.vocabulary import Factor


class FactorValueSerializer(RowSerializer[FactorValue]):
    in_force_from = serializers.DateField(allow_null=True, help_text="Null when staff have set the value aside.")

    class Meta:
        model = FactorValue
        fields = ("factor", "percent", "late", "in_force_from")


class FactorReportSerializer(RowSerializer[FactorReport]):
    account_number = serializers.CharField(source="account.number")
    values = FactorValueSerializer(many=True)
    office = serializers.CharField(source="office.clli", allow_null=True)
    studies = KeptFileSerializer(many=True)

    class Meta:
        model = FactorReport
        fields = (
            "id",
            "account",
            "account_number",
            "received",
            "source",
            "basis",
            "submitted_by",
            "values",
            "lata",
            "office",
            "replaces_narrowed",
            "studies",
        )


def _percent() -> serializers.IntegerField:
    return serializers.IntegerField(min_value=0, max_value=100, required=False, allow_null=True)


class NewFactorReport(Input):
    account = OwnRecord(Account)
    piu_originating = _percent()
    piu_terminating = _percent()
    piu_toll_free = _percent()
    pvu_a = _percent()
    basis = serializers.CharField(max_length=8000, default="", allow_blank=True)
    lata = serializers.CharField(max_length=5, default="", allow_blank=True, help_text="Narrows the values to it.")
    office = serializers.CharField(max_length=11, default="", allow_blank=True, help_text="Narrows the values to it.")
    replaces_narrowed = serializers.BooleanField(default=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        office = attrs["account"].offices().filter(clli=attrs["office"]).first()
        if attrs["office"] and office is None:
            raise serializers.ValidationError({"office": "Give one of the account's offices."})
        values = {factor: percent for factor in Factor if (percent := attrs.get(factor)) is not None}
        return {
            "row": ReportRow(
                attrs["account"], values, Scope(attrs["lata"], office), attrs["basis"], attrs["replaces_narrowed"]
            )
        }


class FactorReportBatch(Input):
    reports = serializers.ListField(child=NewFactorReport(), min_length=1, max_length=spreadsheet.MOST_ROWS)


class FactorReportsPart(JsonPart, FactorReportBatch):
    pass


class ReportsWithStudies(Input):
    batch = FactorReportsPart(help_text="JSON, as for `POST factor-reports/batch/`.")
    studies = files_input()


class Studies(Input):
    studies = files_input()


class FactorSheet(Input):
    file = serializers.FileField(max_length=200)
    studies = files_input(required=False)


class StudyViewSet(KeptFileViewSet):
    """The traffic studies attached to factor reports."""

    model = Study
    filterset_class = StudyFilters


class FactorReportViewSet(TenantViewSet):
    """Quarterly PIU and PVU reports. One is accepted or refused whole."""

    model = FactorReport
    right_to_change = Right.BILLING
    serializer_class = FactorReportSerializer
    filterset_class = FactorReportFilters
    children = (Children(FactorReport, "values", Children(FactorValue, "rulings")), Children(FactorReport, "studies"))

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        rows = rows.select_related("account", "office")
        return narrowed(rows, "account__number", "office__clli") if self.action == "list" else rows

    @extend_schema(request=NewFactorReport, responses={201: FactorReportSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        """Reports factors for one account."""
        return self.answer(self._report([self.entered(NewFactorReport)])[0])

    def _report(self, entered: list[dict[str, Any]], studies: Files = ()) -> list[FactorReport]:
        return services.report_many(
            rows=[each["row"] for each in entered], studies=studies, now=timezone.now(), by=str(self.request.user)
        )

    def _answer_many(self, reports: list[FactorReport]) -> Response:
        stored = self.get_queryset().in_bulk([report.pk for report in reports])
        return Response(self.get_serializer([stored[report.pk] for report in reports], many=True).data, status=201)

    @extend_schema(request=FactorReportBatch, responses={201: FactorReportSerializer(many=True), 400: REFUSED})
    @action(detail=False, methods=["post"], pagination_class=None, filterset_class=None)
    def batch(self, request: Request) -> Response:
        """Reports for several accounts or places: all of them, or none."""
        return self._answer_many(self._report(self.entered(FactorReportBatch)["reports"]))

    @extend_schema(request=ReportsWithStudies, responses={201: FactorReportSerializer(many=True)})
    @action(
        detail=False,
        methods=["post"],
        url_path="with-studies",
        pagination_class=None,
        filterset_class=None,
        parser_classes=(MultiPartParser,),
    )
    def with_studies(self, request: Request) -> Response:
        """One or more reports, and the traffic studies that go with each."""
        entered = self.entered(ReportsWithStudies)
        return self._answer_many(self._report(entered["batch"]["reports"], entered["studies"]))

    @extend_schema(responses=CSV_FILE)
    @action(detail=False, url_path="blank-sheet", content_negotiation_class=Download)
    def blank_sheet(self, request: Request) -> StreamingHttpResponse:
        """A spreadsheet of the carrier's accounts, to fill in and send to `sheet/`."""
        return spreadsheet.blank_download(cast(Carrier, carrier_of(request)))

    @extend_schema(request=FactorSheet, responses={201: FactorReportSerializer(many=True), 400: REFUSED})
    @action(
        detail=False, methods=["post"], pagination_class=None, filterset_class=None, parser_classes=(MultiPartParser,)
    )
    def sheet(self, request: Request) -> Response:
        """Reports from a CSV or .xlsx file."""
        entered, carrier = self.entered(FactorSheet), cast(Carrier, carrier_of(request))
        return self._answer_many(
            spreadsheet.report_from_sheet(
                carrier=carrier,
                upload=entered["file"],
                studies=entered.get("studies", ()),
                now=timezone.now(),
                by=str(request.user),
            )
        )

    @extend_schema(request=Studies, responses={200: FactorReportSerializer, 400: REFUSED})
    @action(detail=True, methods=["post"], parser_classes=(MultiPartParser,))
    def studies(self, request: Request, pk: str) -> Response:
        """Attaches traffic studies."""
        return self.answer(services.attach_studies(report=self.get_object(), **self.entered(Studies)), status=200)


class MethodologyReportSerializer(RowSerializer[MethodologyReport]):
    class Meta:
        model = MethodologyReport
        fields = ("id", "account", "received", "description", "submitted_by")


class NewMethodologyReport(Input):
    account = OwnRecord(Account)
    description = serializers.CharField(max_length=8000)


class MethodologyReportViewSet(TenantViewSet):
    """The annual report on how the PIU is worked out, where the tariff asks for one."""

    model = MethodologyReport
    right_to_change = Right.BILLING
    serializer_class = MethodologyReportSerializer
    filterset_class = MethodologyReportFilters

    @extend_schema(request=NewMethodologyReport, responses={201: MethodologyReportSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        """Sends the annual report."""
        entered = self.entered(NewMethodologyReport)
        return self.answer(services.report_methodology(**entered, **self.acting_on(entered["account"])))
