from collections.abc import Callable
from datetime import date
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from billing.common.refusals import RefusedError
from billing.orders import services
from billing.orders.models import Quote, ServiceOrder, Supplement
from billing.orders.next_steps import NEXT_STEPS, open_steps
from billing.orders.selectors import untaken_billing_starts
from portal.api import order_bodies as bodies
from portal.api.base import REFUSED, CentsAsDollars, Input, TenantViewSet, TimelineEventSerializer
from portal.api.filters import OrderFilters
from portal.api.order_bodies import NewOrder
from portal.api.order_costs import OrderCostSerializer, order_cost
from portal.api.rows import RowSerializer, narrowed
from portal.people.roles import Right
from tariffs.errors import TariffError


class QuoteSerializer(RowSerializer[Quote]):
    one_time = CentsAsDollars(source="one_time_cents")
    monthly = CentsAsDollars(source="monthly_cents")

    class Meta:
        model = Quote
        fields = ("id", "description", "one_time", "monthly", "term_months", "open_until", "accepted")


class SupplementSerializer(RowSerializer[Supplement]):
    class Meta:
        model = Supplement
        fields = ("number", "kind", "status", "received", "wanted", "trunks", "design", "text")


class OrderSerializer(RowSerializer[ServiceOrder]):
    account_number = serializers.CharField(source="account.number")
    office = serializers.CharField(source="office.clli", allow_null=True)
    circuit_id = serializers.CharField(source="label")
    advance_payment = CentsAsDollars(source="advance_cents")

    class Meta:
        model = ServiceOrder
        fields: tuple[str, ...] = (
            "id", "account", "account_number", "pon", "service", "lata", "direction", "route", "office", "trunks",
            "traffic_estimate", "ss7", "point_codes", "piu", "wanted", "contact_name", "contact_phone", "remarks",
            "ordered", "ordered_by", "interval", "standard_date", "section",
            "status", "confirmed_date", "answered", "answer",
            "kind", "existing", "follows", "bhmc", "blocking_percent", "options", "term_months", "location",
            "circuit_id", "for_cause", "first_service_by", "ready", "billed_from", "ended", "deadline",
            "advance_payment", "advance_due",
        )  # fmt: skip


class OrderDetailSerializer(OrderSerializer):
    quote = QuoteSerializer(allow_null=True)
    supplements = SupplementSerializer(many=True)
    timeline = TimelineEventSerializer(source="events", many=True)
    next_steps = serializers.SerializerMethodField(help_text="Each open step's route, and what it would cost.")
    cost = serializers.SerializerMethodField(help_text="What it will cost, while it is pending.")
    billing_starts_untaken = serializers.SerializerMethodField(help_text="Of a ready service that is not accepted.")

    class Meta(OrderSerializer.Meta):
        fields = (
            *OrderSerializer.Meta.fields,
            "quote", "supplements", "started", "charges", "timeline", "next_steps", "cost", "billing_starts_untaken",
        )  # fmt: skip

    @extend_schema_field(OrderCostSerializer(allow_null=True))
    def get_cost(self, order: ServiceOrder) -> Any:
        try:
            return order_cost(order) if order.pending else None
        except TariffError:
            return None  # A charge may have left the tariff, and the order must still open.

    def get_billing_starts_untaken(self, order: ServiceOrder) -> date | None:
        return untaken_billing_starts(order)

    def get_next_steps(self, order: ServiceOrder) -> dict[str, list[str]]:
        today = order.account.today()
        return {name: step.consequences(order, today) for name, step in open_steps(order, today).items()}


def _step(url_path: str, body: type[Input] | None) -> Callable[[Any], Any]:
    described = extend_schema(request=body, responses={200: OrderDetailSerializer, 400: REFUSED})
    return lambda method: described(action(detail=True, methods=["post"], url_path=url_path)(method))


class OrderViewSet(TenantViewSet):
    """Access service requests (ASRs). A move, change or disconnection is ordered under its service."""

    model = ServiceOrder
    right_to_change = Right.ORDERING
    filterset_class = OrderFilters

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        rows = rows.select_related("account", "office")
        return narrowed(rows, "account__number", "office__clli") if self.action == "list" else rows

    def get_serializer_class(self) -> type[OrderSerializer]:
        return OrderSerializer if self.action == "list" else OrderDetailSerializer

    @extend_schema(request=NewOrder, responses={201: OrderDetailSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        """Orders new service, asks for a quote for special construction, or keeps a draft."""
        entered = self.entered(NewOrder)
        return self.answer(services.place_order(**entered, **self.acting_on(entered["account"])))

    @extend_schema(request=NewOrder, responses={200: OrderDetailSerializer, 400: REFUSED})
    def update(self, request: Request, pk: str) -> Response:
        """Replaces a draft, and sends it unless `draft` is true."""
        draft, entered = self.get_object(), self.entered(NewOrder)
        if entered["account"] != draft.account:
            raise RefusedError("A draft stays on its account.", field="account")
        return self.answer(services.place_order(draft=draft, **entered, **self.acting_on(draft.account)), status=200)

    @extend_schema(responses={204: None, 400: REFUSED})
    def destroy(self, request: Request, pk: str) -> Response:
        """Discards a draft."""
        services.discard_draft(order=self.get_object())
        return Response(status=204)

    @extend_schema(request=bodies.OrderSketch, responses={200: OrderCostSerializer, 400: REFUSED})
    @action(detail=False, methods=["post"])
    def preview(self, request: Request) -> Response:
        """The trunks, interval, date and charges that such an order would have. Nothing is sent."""
        entered = self.entered(bodies.OrderSketch)
        return Response(order_cost(services.sketch_order(today=entered["account"].today(), **entered)))

    def _take(self, service: Callable[..., object], body: type[Input]) -> Response:
        order = self.get_object()
        service(order=order, **self.acting_on(order.account), **self.entered(body))
        return self.answer(order, status=200)

    @_step("take", None)
    def take(self, request: Request, pk: str) -> Response:
        """Accepts a service that is ready."""
        return self._take(NEXT_STEPS["take"].service, Input)

    @_step("accept-quote", bodies.QuoteAcceptance)
    def accept_quote(self, request: Request, pk: str) -> Response:
        """Accepts the quote for special construction."""
        return self._take(NEXT_STEPS["accept-quote"].service, bodies.QuoteAcceptance)

    @_step("change-date", bodies.NewDate)
    def change_date(self, request: Request, pk: str) -> Response:
        """Changes the due date. An earlier date asks to expedite."""
        return self._take(NEXT_STEPS["change-date"].service, bodies.NewDate)

    @_step("change-size", bodies.NewSize)
    def change_size(self, request: Request, pk: str) -> Response:
        """Changes the order to that many trunks, or busy-hour minutes, in all."""
        return self._take(NEXT_STEPS["change-size"].service, bodies.NewSize)

    @_step("change-design", bodies.NewDesign)
    def change_design(self, request: Request, pk: str) -> Response:
        """Changes the direction, route or signaling."""
        return self._take(NEXT_STEPS["change-design"].service, bodies.NewDesign)

    @_step("cancel", bodies.OrderRemark)
    def cancel(self, request: Request, pk: str) -> Response:
        """Cancels the order. Its `next_steps` say what that costs."""
        return self._take(NEXT_STEPS["cancel"].service, bodies.OrderRemark)

    @_step("messages", bodies.OrderMessage)
    def messages(self, request: Request, pk: str) -> Response:
        """Writes to the billing office."""
        return self._take(services.write_on_order, bodies.OrderMessage)
