from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from billing.accounts.models import Account
from billing.orders import services
from billing.orders.models import MOST_TRUNKS, Direction, OrderedService, ServiceOrder
from portal.api.base import REFUSED, Input, OwnRecord, TenantViewSet
from portal.api.filters import ByAccountAndStatus
from tariffs.vocabulary import Route


class OrderSerializer(serializers.ModelSerializer[ServiceOrder]):
    account_number = serializers.CharField(source="account.number")
    office = serializers.CharField(source="office.clli", allow_null=True)

    class Meta:
        model = ServiceOrder
        fields = (
            "id", "account", "account_number", "pon", "service", "lata", "direction", "route", "office", "trunks",
            "traffic_estimate", "ss7", "point_codes", "piu", "wanted", "contact_name", "contact_phone", "remarks",
            "ordered", "ordered_by", "interval", "standard_date", "section",
            "status", "confirmed_date", "answered", "answer",
        )  # fmt: skip


class NewOrder(Input):
    account = OwnRecord(Account)
    pon = serializers.CharField(max_length=16)
    service = serializers.ChoiceField(OrderedService.choices(), default=OrderedService.FEATURE_GROUP_D.value)
    lata = serializers.RegexField(r"^[0-9]{3}([0-9]{2})?$")
    direction = serializers.ChoiceField(Direction.choices())
    route = serializers.ChoiceField(Route.choices())
    office = serializers.CharField(max_length=11, required=False, help_text="One of the account's `offices`.")
    trunks = serializers.IntegerField(min_value=1, max_value=MOST_TRUNKS)
    traffic_estimate = serializers.IntegerField(min_value=1, max_value=2_000_000_000, required=False, allow_null=True)
    ss7 = serializers.BooleanField(default=False)
    point_codes = serializers.CharField(max_length=120, default="", allow_blank=True)
    piu = serializers.IntegerField(min_value=0, max_value=100)
    wanted = serializers.DateField(required=False, allow_null=True, help_text="The desired due date.")
    contact_name = serializers.CharField(max_length=120)
    contact_phone = serializers.CharField(max_length=30)
    remarks = serializers.CharField(max_length=4000, default="", allow_blank=True)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        offices = {office.clli: office for office in attrs["account"].offices()}
        if attrs.get("office") not in (offices or [None]):
            raise serializers.ValidationError({"office": f"Give one of: {', '.join(offices) or 'no office'}."})
        return {**attrs, "office": offices.get(attrs.get("office"))}


class OrderViewSet(TenantViewSet):
    """Access service requests (ASRs)."""

    model = ServiceOrder
    serializer_class = OrderSerializer
    filterset_class = ByAccountAndStatus

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.select_related("account", "office")

    @extend_schema(request=NewOrder, responses={201: OrderSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        entered = self.entered(NewOrder)
        return self.answer(services.place_order(**entered, **self.acting_on(entered["account"])))
