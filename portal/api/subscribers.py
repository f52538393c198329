from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from billing.accounts.models import Account
from billing.subscribers import names
from billing.subscribers.models import LineCount, NameRequest, PicChange
from portal.api.base import REFUSED, Input, MonthInput, OwnRecord, TenantViewSet
from portal.api.filters import ByAccount
from portal.people.roles import Right


class LineCountSerializer(serializers.ModelSerializer[LineCount]):
    month = MonthInput()

    class Meta:
        model = LineCount
        fields = ("id", "account", "month", "lines")


class LineCountViewSet(TenantViewSet):
    """Presubscribed multi-line business lines. A count stands until a later month has one."""

    model = LineCount
    serializer_class = LineCountSerializer
    filterset_class = ByAccount


class PicChangeSerializer(serializers.ModelSerializer[PicChange]):
    date = serializers.DateField(source="day")

    class Meta:
        model = PicChange
        fields = ("id", "account", "date", "telephone_number", "first_selection", "carrier_pays", "charge")


class PicChangeViewSet(TenantViewSet):
    """Lines that chose this carrier."""

    model = PicChange
    serializer_class = PicChangeSerializer
    filterset_class = ByAccount


class NameRequestSerializer(serializers.ModelSerializer[NameRequest]):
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
    filterset_class = ByAccount

    @extend_schema(request=NewNameRequest, responses={201: NameRequestSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        entered = self.entered(NewNameRequest)
        return self.answer(names.request_names(**entered, **self.acting_on(entered["account"])))
