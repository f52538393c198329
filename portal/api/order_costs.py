"""An order's dates and charges before it is sent."""

from typing import Any

from rest_framework import serializers

from billing.orders import disconnections, pricing
from billing.orders.models import OrderKind, ServiceOrder
from portal.api.base import CentsAsDollars, StepSerializer
from tariffs.vocabulary import Interval


class EstimatedChargeSerializer(serializers.Serializer[Any]):
    description = serializers.CharField()
    jurisdiction = serializers.CharField()
    section = serializers.CharField()
    amount = CentsAsDollars(source="cents")
    derivation = StepSerializer(source="steps", many=True)


class DisconnectionSerializer(serializers.Serializer[Any]):
    last_day = serializers.DateField()
    minimum_period = CentsAsDollars(source="minimum_cents")
    termination = CentsAsDollars(
        source="remaining_cents", help_text="The rest of the term, before any discount at the prime rate."
    )
    section = serializers.CharField()


class OrderCostSerializer(serializers.Serializer[Any]):
    trunks = serializers.IntegerField(source="order.trunks")
    interval = serializers.CharField(source="order.interval")
    standard_date = serializers.DateField(source="order.standard_date", allow_null=True)
    first_service_by = serializers.DateField(source="order.first_service_by", allow_null=True)
    section = serializers.CharField(source="order.section")
    one_time = CentsAsDollars(source="estimate.one_time_cents")
    monthly = CentsAsDollars(source="estimate.monthly_cents")
    advance_payment = CentsAsDollars(source="advance_cents")
    charges = EstimatedChargeSerializer(source="estimate.one_time", many=True)
    disconnection = DisconnectionSerializer(allow_null=True)


def order_cost(order: ServiceOrder) -> Any:
    estimate = pricing.estimate(order, order.account.today())
    cost = {
        "order": order,
        "estimate": estimate,
        "advance_cents": estimate.least_cents if order.interval == Interval.ADVANCE else 0,
        "disconnection": disconnections.outlook(order) if order.kind == OrderKind.DISCONNECTION else None,
    }
    return OrderCostSerializer(cost).data
