from typing import Any

from django.http import StreamingHttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from billing.accounts.models import Account
from billing.common.call_detail import as_call_detail
from billing.subscribers import names
from billing.subscribers.models import LineCount, NameRequest, PicChange
from portal.api.base import CSV_FILE, REFUSED, Download, Input, MonthInput, OwnRecord, TenantViewSet, carrier_of
from portal.api.filters import LineCountFilters, NameRequestFilters, PicChangeFilters
from portal.api.rows import RowSerializer
from portal.people.roles import Right


class LineCountSerializer(RowSerializer[LineCount]):
    month = MonthInput()

    class Meta:
        model = LineCount
        fields = ("id", "account", "month", "lines")


class LineCountViewSet(TenantViewSet):
    """Presubscribed multi-line business lines. A count stands until a later month has one."""

    model = LineCount
    serializer_class = LineCountSerializer
    filterset_class = LineCountFilters


class PicChangeSerializer(RowSerializer[PicChange]):
    date = serializers.DateField(source="day")

    class Meta:
        model = PicChange
        fields = ("id", "account", "date", "telephone_number", "first_selection", "carrier_pays", "charge")


class PicChangeViewSet(TenantViewSet):
    """Lines that chose this carrier."""

    model = PicChange
    serializer_class = PicChangeSerializer
    filterset_class = PicChangeFilters


class NameRequestSerializer(RowSerializer[NameRequest]):
    results = serializers.ListField(
        child=serializers.DictField(child=serializers.CharField()),
        help_text="A number that is not on record has a blank name.",
    )

    class Meta:
        model = NameRequest
        fields = ("id", "account", "recipient", "mechanized", "received", "due", "section", "answered", "results")


class NewNameRequest(Input):
    account = OwnRecord(Account)
    numbers = serializers.ListField(child=serializers.CharField(max_length=30), max_length=names.MOST_NUMBERS)
    recipient = serializers.CharField(max_length=200, help_text="Who may receive the answer, with an address.")


class NameRequestViewSet(TenantViewSet):
    """Billing name and address (BNA) requests, where the tariff offers them."""

    model = NameRequest
    right_to_change = Right.ORDERING
    serializer_class = NameRequestSerializer
    filterset_class = NameRequestFilters

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        if self.action in ("list", "retrieve") and response.status_code == 200 and (carrier := carrier_of(request)):
            rows = response.data["results"] if self.action == "list" else [response.data]
            if answered := ", ".join(str(row["id"]) for row in rows if row["answered"]):
                as_call_detail(response, f"the answers to billing name requests {answered}", carrier_id=carrier.pk)
        return super().finalize_response(request, response, *args, **kwargs)

    @extend_schema(request=NewNameRequest, responses={201: NameRequestSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        """Asks for the billing names and addresses of telephone numbers."""
        entered = self.entered(NewNameRequest)
        return self.answer(names.request_names(**entered, **self.acting_on(entered["account"])))

    @extend_schema(responses=CSV_FILE)
    @action(detail=True, content_negotiation_class=Download)
    def csv(self, request: Request, pk: str) -> StreamingHttpResponse:
        """The names and addresses, as a spreadsheet."""
        return names.results_download(self.get_object())
