from datetime import date
from typing import Any

from django.core.validators import RegexValidator
from django.db.models import QuerySet
from django.http import FileResponse
from django.utils import timezone
from django_filters import filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from billing.accounts.models import Account
from billing.crosscheck import services
from billing.crosscheck.documents import study_download
from billing.crosscheck.models import PiuStudy
from portal.api.base import REFUSED, Download, Input, OwnRecord
from portal.api.factors import FactorReportSerializer
from portal.api.filter_kinds import is_set, ordering, search
from portal.api.record_jobs import JOB_FIELDS, JobFilters, JobSerializer, RecordsInput, RecordsJobViewSet
from portal.api.rows import narrowed
from tariffs.vocabulary import Factor

_QUARTER = r"^(?:19|20|21)[0-9]{2}-Q[1-4]$"
_QUARTER_HELP = "Give a quarter such as 2026-Q3."


def _first_day(quarter: str) -> date:
    return date(int(quarter[:4]), 3 * int(quarter[6]) - 2, 1)


class PiuMeasureSerializer(serializers.Serializer[Any]):
    factor = serializers.CharField()
    percent = serializers.IntegerField(allow_null=True, help_text="Null when no minute could be placed.")
    calls = serializers.IntegerField()
    interstate_minutes = serializers.CharField(source="minutes.interstate")
    intrastate_minutes = serializers.CharField(source="minutes.intrastate")
    unplaced_minutes = serializers.CharField(source="minutes.unknown")


class PiuStudySerializer(JobSerializer):
    account_number = serializers.CharField(source="account.number")
    quarter = serializers.CharField(source="quarter_name")
    measures = PiuMeasureSerializer(many=True)
    undirected_minutes = serializers.CharField(help_text="Of the calls whose direction is not known.")

    class Meta:
        model = PiuStudy
        fields = ("id", "account", "account_number", "quarter", *JOB_FIELDS, "measures", "undirected_minutes", "report")


class NewPiuStudy(RecordsInput):
    account = OwnRecord(Account)
    quarter = serializers.RegexField(_QUARTER, help_text=_QUARTER_HELP, error_messages={"invalid": _QUARTER_HELP})

    def validate_quarter(self, quarter: str) -> date:
        return _first_day(quarter)


def _percent() -> serializers.IntegerField:
    help_text = "The study's if left out. Null reports none."
    return serializers.IntegerField(min_value=0, max_value=100, required=False, allow_null=True, help_text=help_text)


class ReportOfStudy(Input):
    piu_originating = _percent()
    piu_terminating = _percent()
    piu_toll_free = _percent()
    basis = serializers.CharField(max_length=4000, default="", allow_blank=True)


class PiuStudyFilters(JobFilters):
    quarter = filters.CharFilter(
        method="of_quarter", help_text=_QUARTER_HELP, validators=[RegexValidator(_QUARTER, _QUARTER_HELP)]
    )
    reported = is_set("report", "Whether it was sent with a factor report.")
    search = search("file's name or the account number", "name", "account__number")
    ordering = ordering("uploaded_at", "quarter")

    def of_quarter(self, studies: QuerySet[PiuStudy], _name: str, quarter: str) -> QuerySet[PiuStudy]:
        return studies.filter(quarter=_first_day(quarter))


class PiuStudyViewSet(RecordsJobViewSet):
    """A quarter's PIU, worked out in the background from the carrier's own call records."""

    model = PiuStudy
    serializer_class = PiuStudySerializer
    filterset_class = PiuStudyFilters
    parser_classes = (MultiPartParser,)

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        rows = rows.select_related("account")
        return narrowed(rows, "account__number") if self.action == "list" else rows

    @extend_schema(request=NewPiuStudy, responses={201: PiuStudySerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        return self.answer(services.start_study(**self.entered(NewPiuStudy), now=timezone.now(), by=str(request.user)))

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=Download)
    def pdf(self, request: Request, pk: str) -> FileResponse:
        """The summary of a study that is done."""
        return study_download(self.get_object())

    @extend_schema(request=ReportOfStudy, responses={201: FactorReportSerializer, 400: REFUSED})
    @action(detail=True, methods=["post"], parser_classes=(JSONParser,))
    def report(self, request: Request, pk: str) -> Response:
        """Files the factor report, with the study attached. Once for each study."""
        study = self.get_object()
        entered = self.entered(ReportOfStudy)
        chosen = {factor: entered.get(factor, study.percents.get(factor)) for factor in Factor}
        values = {factor: percent for factor, percent in chosen.items() if percent is not None}
        acting = self.acting_on(study.account)
        report = services.report_study(study=study, values=values, basis=entered["basis"], **acting)
        return Response(FactorReportSerializer(report).data, status=201)
