from collections.abc import Sequence
from contextlib import AbstractContextManager
from datetime import date, datetime
from functools import cached_property, partial
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from billing.charges.models import Service
from billing.common.catalog import pinned_catalog
from billing.common.children import Children
from billing.invoices.lines.monthly_prices import MonthlyPrices
from billing.invoices.lines.monthly_rates import nearest_day_of_service
from billing.orders.models import PENDING
from billing.orders.selectors import why_not_changeable
from billing.orders.services import order_change, sketch_change
from billing.retail import selectors as retail
from disputes import outage_credit, outages
from disputes.models import OutageClaim, OutageStatus
from portal.api.base import REFUSED, CentsAsDollars, Input, OwnRecord, StepSerializer, TenantViewSet
from portal.api.filters import OutageFilters, ServiceFilters
from portal.api.order_bodies import ChangeSketch, NewChange
from portal.api.order_costs import OrderCostSerializer, order_cost
from portal.api.orders import OrderDetailSerializer
from portal.api.rows import RowSerializer, narrowed
from portal.people.roles import Right
from tariffs.rules.money import as_dollars, round_to_cents


def _granted(service: Service) -> list[OutageClaim]:
    return [claim for claim in service.outage_claims.all() if claim.status == OutageStatus.GRANTED]


class ServiceSerializer(RowSerializer[Service]):
    monthly_charge = serializers.SerializerMethodField()
    may_cancel = serializers.SerializerMethodField(help_text="Its outages have earned the right to cancel it.")

    class Meta:
        model = Service
        fields: tuple[str, ...] = (
            "id",
            "account",
            "element",
            "name",
            "label",
            "quantity",
            "piu",
            "first_day",
            "last_day",
            "term_ends",
            "monthly_charge",
            "may_cancel",
        )

    @cached_property
    def _now(self) -> datetime:
        return timezone.now()

    def _priced_on(self, service: Service) -> date:
        return nearest_day_of_service(service, service.account.day_of(self._now))

    @cached_property
    def _prices(self) -> MonthlyPrices:
        """Of every service on the page."""
        services: Any = self.parent.instance if self.parent else [self.instance]
        return MonthlyPrices(
            {
                each: [self._priced_on(each), *(each.account.day_of(claim.start) for claim in _granted(each))]
                for each in services
            }
        )

    def get_monthly_charge(self, service: Service) -> str:
        return str(as_dollars(round_to_cents(self._prices.dollars(service, self._priced_on(service)))))

    def get_may_cancel(self, service: Service) -> bool:
        granted, dollars = [claim.outage for claim in _granted(service)], partial(self._prices.dollars, service)
        return outage_credit.may_cancel_after(service, service.account.day_of(self._now), granted, dollars)


class ServiceDetailSerializer(ServiceSerializer):
    may_claim = serializers.SerializerMethodField(help_text="An outage of it could still be claimed.")
    may_change = serializers.SerializerMethodField(help_text="`order/` is open.")
    order = serializers.SerializerMethodField(help_text="The id of its pending order.")
    retail_requests = serializers.SerializerMethodField(help_text="The kinds of retail order that it can have now.")
    retail_order = serializers.SerializerMethodField(help_text="The id of its open retail order.")

    class Meta(ServiceSerializer.Meta):
        fields = (*ServiceSerializer.Meta.fields, "may_claim", "may_change", "order", "retail_requests", "retail_order")

    def get_may_claim(self, service: Service) -> bool:
        return outage_credit.may_claim(service, service.account.today())

    def get_may_change(self, service: Service) -> bool:
        account = service.account
        return not account.retail and service.first_day <= account.today() and not why_not_changeable(service)

    def get_order(self, service: Service) -> int | None:
        return service.orders.filter(status__in=PENDING).values_list("pk", flat=True).first()

    def get_retail_requests(self, service: Service) -> list[str]:
        return list(retail.possible_requests(service)) if service.account.retail else []

    def get_retail_order(self, service: Service) -> int | None:
        order = retail.open_order_for(service)
        return order.pk if order else None


class MomentField(serializers.DateTimeField):
    def enforce_timezone(self, value: datetime) -> datetime:
        if value.tzinfo is None:
            raise serializers.ValidationError("Give the time with its offset, as in 2026-03-01T14:30:00-05:00.")
        return value


class OutageTimes(Input):
    start = MomentField(help_text="When it was reported and released for testing, with an offset.")
    end = MomentField()


class NewOutageClaim(OutageTimes):
    service = OwnRecord(Service)
    ticket = serializers.CharField(max_length=40, default="", allow_blank=True)
    description = serializers.CharField(max_length=4000, default="", allow_blank=True)


class EstimateSerializer(serializers.Serializer[Any]):
    credit = CentsAsDollars(source="cents")
    earns_right_to_cancel = serializers.BooleanField()
    derivation = StepSerializer(source="steps", many=True)


class ServiceViewSet(TenantViewSet):
    """What the carrier pays for by the month."""

    model = Service
    right_to_change = Right.ORDERING
    filterset_class = ServiceFilters
    remembers_rows = True
    children = (Children(Service, "outage_claims", shape=lambda claims: claims.only("status", "start", "end")),)

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.select_related("account")

    def reading(self, page: Sequence[Service]) -> AbstractContextManager[object]:
        return pinned_catalog()

    def get_serializer_class(self) -> type[ServiceSerializer]:
        return ServiceSerializer if self.action == "list" else ServiceDetailSerializer

    @extend_schema(request=OutageTimes, responses={200: EstimateSerializer, 400: REFUSED})
    @action(detail=True, methods=["post"], url_path="outage-credit", right_to_change=Right.BILLING)
    def outage_credit(self, request: Request, pk: str) -> Response:
        """What a claim for these times would earn. Nothing is filed."""
        estimate = outages.preview_claim(service=self.get_object(), now=timezone.now(), **self.entered(OutageTimes))
        return Response(EstimateSerializer(estimate).data)

    @extend_schema(request=ChangeSketch, responses={200: OrderCostSerializer, 400: REFUSED})
    @action(detail=True, methods=["post"], url_path="preview-order")
    def preview_order(self, request: Request, pk: str) -> Response:
        """The date and the charges of a move, change or disconnection. Nothing is sent."""
        service = self.get_object()
        return Response(
            order_cost(sketch_change(service=service, today=service.account.today(), **self.entered(ChangeSketch)))
        )

    @extend_schema(request=NewChange, responses={201: OrderDetailSerializer, 400: REFUSED})
    @action(detail=True, methods=["post"])
    def order(self, request: Request, pk: str) -> Response:
        """Orders a move, change or disconnection."""
        service = self.get_object()
        order = order_change(service=service, **self.acting_on(service.account), **self.entered(NewChange))
        return Response(OrderDetailSerializer(order).data, status=201)

    @extend_schema(request=None, responses={200: ServiceDetailSerializer, 400: REFUSED})
    @action(detail=True, methods=["post"], url_path="cancel-for-outages")
    def cancel_for_outages(self, request: Request, pk: str) -> Response:
        """Ends the service today without liability, once `may_cancel` is true."""
        service = self.get_object()
        return self.answer(outages.cancel_for_outages(service=service, **self.acting_on(service.account)), status=200)


class OutageClaimSerializer(RowSerializer[OutageClaim]):
    account = serializers.IntegerField(source="service.account_id")
    credit = CentsAsDollars(source="cents", help_text="An estimate until the claim is decided.")
    derivation = StepSerializer(source="steps", many=True)

    class Meta:
        model = OutageClaim
        fields = (
            "id", "account", "service", "start", "end", "ticket", "description", "received", "filed_by", "status",
            "credit", "derivation", "decided", "decision",
        )  # fmt: skip


class OutageClaimViewSet(TenantViewSet):
    """Claims for the time that a monthly service was out."""

    model = OutageClaim
    right_to_change = Right.BILLING
    serializer_class = OutageClaimSerializer
    filterset_class = OutageFilters

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return narrowed(rows.select_related("service"), "service__account")

    @extend_schema(request=NewOutageClaim, responses={201: OutageClaimSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        """Claims credit for an outage."""
        return self.answer(
            outages.claim_outage(now=timezone.now(), by=str(request.user), **self.entered(NewOutageClaim))
        )
