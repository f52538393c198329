from typing import Any, cast

from django.http import StreamingHttpResponse
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from billing.accounts.models import Carrier
from disputes import spreadsheet
from disputes.models import ClaimUpload
from portal.api.base import (
    CSV_FILE,
    REFUSED,
    Download,
    Input,
    TenantViewSet,
    carrier_of,
)
from portal.api.filters import ClaimUploadFilters
from portal.people.roles import Right


class ClaimResultSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField()
    claim_number = serializers.CharField()
    dispute = serializers.IntegerField(allow_null=True, help_text="Null when the row was refused.")
    reason = serializers.CharField()


class ClaimUploadSerializer(serializers.ModelSerializer[ClaimUpload]):
    filed = serializers.IntegerField()
    refused = serializers.IntegerField()
    ignored_columns = serializers.ListField(child=serializers.CharField())
    rows = ClaimResultSerializer(many=True)

    class Meta:
        model = ClaimUpload
        fields = ("id", "name", "uploaded_at", "uploaded_by", "filed", "refused", "ignored_columns", "rows")


class ClaimFile(Input):
    file = serializers.FileField(max_length=200)


class ClaimUploadViewSet(TenantViewSet):
    """Many disputes from one CSV or .xlsx file, with a result for each row."""

    model = ClaimUpload
    right_to_change = Right.BILLING
    serializer_class = ClaimUploadSerializer
    parser_classes = (MultiPartParser,)
    filterset_class = ClaimUploadFilters

    @extend_schema(request=ClaimFile, responses={201: ClaimUploadSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        """Files the claims in a spreadsheet. Each is filed whole or refused whole."""
        upload, carrier = self.entered(ClaimFile)["file"], cast(Carrier, carrier_of(request))
        return self.answer(
            spreadsheet.file_claims(carrier=carrier, upload=upload, now=timezone.now(), by=str(request.user))
        )

    @extend_schema(responses=CSV_FILE)
    @action(detail=False, url_path="blank-sheet", content_negotiation_class=Download)
    def blank_sheet(self, request: Request) -> StreamingHttpResponse:
        """A spreadsheet with the columns to fill in."""
        return spreadsheet.blank_download()

    @extend_schema(responses=CSV_FILE)
    @action(detail=True, content_negotiation_class=Download)
    def csv(self, request: Request, pk: str) -> StreamingHttpResponse:
        """The result of each row, as a spreadsheet."""
        return spreadsheet.results_download(self.get_object())
