from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from billing.accounts.models import Account
from billing.charges.models import Service
from billing.common.children import Children
from billing.common.refusals import RefusedError
from billing.retail import construction, offers, selectors, services
from billing.retail.models import RetailItem, RetailKind, RetailOrder
from portal.api.base import REFUSED, CentsAsDollars, DayInput, Input, OwnRecord, TenantViewSet, TimelineEventSerializer
from portal.api.filters import RetailOrderFilters
from portal.api.order_bodies import OrderMessage, OrderRemark
from portal.api.order_costs import EstimatedChargeSerializer
from portal.api.rows import RowSerializer
from portal.people.roles import Right
from tariffs.errors import TariffError


class RetailSketch(Input):
    kind = serializers.ChoiceField(RetailKind.choices(), default=RetailKind.ADD.value)
    account = OwnRecord(Account, required=False, help_text="For `add`.")
    quantities = serializers.DictField(child=serializers.IntegerField(), required=False, help_text="By element.")
    line = serializers.CharField(max_length=20, required=False, help_text="The number that the features are for.")
    service = OwnRecord(Service, required=False, help_text="For any other kind.")
    wanted = DayInput(required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        adding = attrs["kind"] == RetailKind.ADD
        needed = ("account", "quantities") if adding else ("service",)
        unused = ("service",) if adding else ("account", "quantities", "line")
        problems = {name: "This kind of order needs it." for name in needed if name not in attrs}
        if problems := problems | {name: "This kind of order has none." for name in unused if name in attrs}:
            raise RefusedError(problems)
        return {name: value for name, value in attrs.items() if not (adding and name == "kind")}


class NewRetailOrder(RetailSketch):
    remarks = serializers.CharField(max_length=2000, default="", allow_blank=True)


class RetailCostSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    quantity = serializers.IntegerField()
    section = serializers.CharField()
    amount = CentsAsDollars(source="cents")


class RetailEstimateSerializer(serializers.Serializer[Any]):
    monthly = RetailCostSerializer(many=True, help_text="Negative for what stops.")
    monthly_total = CentsAsDollars(source="monthly_cents")
    one_time = RetailCostSerializer(many=True)
    one_time_total = CentsAsDollars(source="one_time_cents")


class RetailPreviewSerializer(RetailEstimateSerializer):
    wanted = serializers.DateField()
    notes = serializers.ListField(child=serializers.CharField(), help_text="What the customer might not expect.")
    construction_charges = EstimatedChargeSerializer(many=True, help_text="What a disconnection would draw besides.")


def _preview(sketch: services.Sketch, service: Service | None) -> Any:
    cost, wanted = sketch.estimate, sketch.order.wanted
    ending = selectors.with_its_features(service) if service and sketch.order.kind == RetailKind.DISCONNECT else []
    preview = {name: getattr(cost, name) for name in ("monthly", "monthly_cents", "one_time", "one_time_cents")}
    more = {"wanted": wanted, "notes": sketch.notes, "construction_charges": construction.liabilities(ending, wanted)}
    return RetailPreviewSerializer(preview | more).data


class RetailItemSerializer(RowSerializer[RetailItem]):
    class Meta:
        model = RetailItem
        fields = ("element", "name", "quantity", "service")


class RetailOrderSerializer(RowSerializer[RetailOrder]):
    items = RetailItemSerializer(many=True)
    timeline = TimelineEventSerializer(source="events", many=True)

    class Meta:
        model = RetailOrder
        fields: tuple[str, ...] = (
            "id", "account", "kind", "status", "line", "ordered", "ordered_by", "wanted", "confirmed_date", "done",
            "remarks", "items", "started", "charges", "timeline",
        )  # fmt: skip


class RetailOrderDetailSerializer(RetailOrderSerializer):
    cost = serializers.SerializerMethodField(help_text="What it will cost, while it is open.")

    class Meta(RetailOrderSerializer.Meta):
        fields = (*RetailOrderSerializer.Meta.fields, "cost")

    @extend_schema_field(RetailEstimateSerializer(allow_null=True))
    def get_cost(self, order: RetailOrder) -> Any:
        if not order.is_open:
            return None
        try:
            cost = offers.estimate(order.account, order.kind, list(order.items.all()), order.wanted)
        except TariffError:
            return None  # An item may have left the tariff, and the order must still open.
        return RetailEstimateSerializer(cost).data


class RetailOrderViewSet(TenantViewSet):
    """A business customer's orders. An account's `catalog` lists what it can add."""

    model = RetailOrder
    right_to_change = Right.ORDERING
    filterset_class = RetailOrderFilters
    children = (
        *(Children(RetailOrder, name) for name in ("items", "events")),
        *(Children(RetailOrder, name, shape=lambda rows: rows.only("pk")) for name in ("started", "charges")),
    )

    def get_serializer_class(self) -> type[RetailOrderSerializer]:
        return RetailOrderSerializer if self.action == "list" else RetailOrderDetailSerializer

    @extend_schema(request=NewRetailOrder, responses={201: RetailOrderDetailSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        """Orders from the catalog, or asks to disconnect, suspend or restore a service."""
        entered = self.entered(NewRetailOrder)
        if "account" in entered:
            return self.answer(services.order_additions(**entered, **self.acting_on(entered["account"])))
        return self.answer(services.request_change(**entered, **self.acting_on(entered["service"].account)))

    @extend_schema(request=RetailSketch, responses={200: RetailPreviewSerializer, 400: REFUSED})
    @action(detail=False, methods=["post"])
    def preview(self, request: Request) -> Response:
        """What such an order would cost. Nothing is sent."""
        entered = self.entered(RetailSketch)
        if "account" in entered:
            sketch = services.sketch_addition(today=entered["account"].today(), **entered)
        else:
            sketch = services.sketch_request(today=entered["service"].account.today(), **entered)
        return Response(_preview(sketch, entered.get("service")))

    @extend_schema(request=OrderRemark, responses={200: RetailOrderDetailSerializer, 400: REFUSED})
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """Cancels an order that is still open."""
        order = self.get_object()
        services.cancel_order(order=order, **self.entered(OrderRemark), **self.acting_on(order.account))
        return self.answer(order, status=200)

    @extend_schema(request=OrderMessage, responses={200: RetailOrderDetailSerializer, 400: REFUSED})
    @action(detail=True, methods=["post"])
    def messages(self, request: Request, pk: str) -> Response:
        """Writes to the billing office."""
        order = self.get_object()
        services.write_on_order(order=order, **self.entered(OrderMessage), **self.acting_on(order.account))
        return self.answer(order, status=200)
