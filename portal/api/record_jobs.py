"""What bill checks and PIU studies share: the upload, the job's state and its findings."""

from typing import Any

from django.http import StreamingHttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from billing.common.call_detail import as_call_detail
from billing.crosscheck.findings import SORTS, Findings
from billing.crosscheck.models import FindingKind, JobStatus, RecordsJob
from portal.api.base import REFUSED, Download, Input, TenantViewSet
from portal.api.filter_kinds import days, exactly, one_of
from portal.api.filters import ByAccount
from portal.api.rows import RowSerializer
from portal.people.roles import Right

JOB_FIELDS = (
    "file_name", "size", "sha256", "time_zone", "uploaded_at", "uploaded_by", "status", "stage", "percent_done",
    "refusal", "warnings", "notes", "counts",
)  # fmt: skip


class JobFilters(ByAccount):
    status = one_of(JobStatus)
    sha256 = exactly()
    uploaded_from, uploaded_to = days("uploaded_at__date")


class JobSerializer(RowSerializer[Any]):
    file_name = serializers.CharField(source="name")
    status = serializers.CharField(help_text="`working`, `done` or `refused`. Ask again while it is `working`.")
    refusal = serializers.CharField(allow_blank=True, help_text="Why the file could not be used.")
    warnings = serializers.ListField(child=serializers.CharField(), help_text="Reasons to doubt the result.")
    notes = serializers.ListField(child=serializers.CharField())
    counts = serializers.DictField(
        child=serializers.IntegerField(), help_text="`rows`, and how many had each outcome. Empty until it is done."
    )


class RecordsInput(Input):
    file = serializers.FileField(max_length=200, help_text="CSV or .xlsx, plain or packed with zip or gzip.")
    time_zone = serializers.CharField(
        max_length=60, default="", allow_blank=True, help_text="Such as `UTC`. The account's own if blank."
    )


def _text(**options: Any) -> serializers.CharField:
    return serializers.CharField(allow_null=True, allow_blank=True, **options)


class CallFindingSerializer(serializers.Serializer[Any]):
    """`our` is the company's record, and `their` is the row of the uploaded file."""

    kind = serializers.CharField(help_text=", ".join(f"`{kind}`" for kind in FindingKind))
    calling_number = _text()
    called_number = _text()
    end_office = _text()
    traffic = _text()
    route = _text()
    our_start = _text(help_text="ISO 8601, in the file's time zone.")
    their_start = _text()
    our_seconds = _text()
    their_seconds = _text()
    our_jurisdiction = _text()
    their_jurisdiction = _text()
    our_record_id = _text()
    their_record_id = _text()
    file_line = serializers.IntegerField(allow_null=True)
    invoice_lines = _text(help_text="The numbers of the lines that it bears on, between spaces.")
    note = _text()


class FindingsQuery(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(FindingKind.choices(), required=False)
    search = serializers.CharField(max_length=200, required=False, allow_blank=True)
    ordering = serializers.ChoiceField([f"{sign}{name}" for name in SORTS for sign in ("", "-")], required=False)


class RecordsJobViewSet(TenantViewSet):
    right_to_change = Right.BILLING

    def _findings(self, job: RecordsJob) -> Findings:
        query = FindingsQuery(data=self.request.query_params)
        query.is_valid(raise_exception=True)
        asked, findings = query.validated_data, Findings(job)
        if kind := asked.get("kind"):
            findings = findings.of_kind(kind)
        findings = findings.containing(asked.get("search", ""))
        return findings.sorted_by(asked["ordering"]) if asked.get("ordering") else findings

    @extend_schema(parameters=[FindingsQuery], responses={200: CallFindingSerializer(many=True), 400: REFUSED})
    @action(detail=True, filter_backends=())
    def findings(self, request: Request, pk: str) -> Response:
        """Each difference, and each row of the file that was left out, with the reason."""
        job = self.get_object()
        rows: Any = self._findings(job)
        page = self.get_paginated_response(CallFindingSerializer(self.paginate_queryset(rows), many=True).data)
        return as_call_detail(page, f"the findings of {job}", carrier_id=job.carrier_id)

    @extend_schema(parameters=[FindingsQuery], responses={(200, "text/csv"): OpenApiTypes.STR, 400: REFUSED})
    @action(detail=True, url_path="findings/csv", filter_backends=(), content_negotiation_class=Download)
    def findings_csv(self, request: Request, pk: str) -> StreamingHttpResponse:
        """The same, all in one file."""
        return self._findings(self.get_object()).download()
