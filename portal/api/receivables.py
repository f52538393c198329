from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from billing.deposits.models import DepositMove
from billing.ledger.models import Payment, PendingCharge
from billing.ledger.selectors import cents_by_bill, waiting
from portal.api.base import CentsAsDollars, StepSerializer, TenantViewSet
from portal.api.filters import DepositFilters, PaymentFilters, PendingChargeFilters


class ApplicationSerializer(serializers.Serializer[Any]):
    invoice = serializers.IntegerField()
    invoice_number = serializers.CharField()
    amount = CentsAsDollars()


class PaymentSerializer(serializers.ModelSerializer[Payment]):
    amount = CentsAsDollars(source="cents")
    stands = serializers.BooleanField(help_text="False once it is returned or reversed.")
    reversed_on = serializers.DateField(source="reversal.day", allow_null=True)
    reversed_because = serializers.CharField(source="reversal.reason", allow_null=True)
    applied = serializers.SerializerMethodField()

    class Meta:
        model = Payment
        fields = (
            "id",
            "account",
            "amount",
            "received",
            "method",
            "reference",
            "advance",
            "stands",
            "reversed_on",
            "reversed_because",
            "applied",
        )

    @extend_schema_field(ApplicationSerializer(many=True))
    def get_applied(self, payment: Payment) -> Any:
        rows = [
            {"invoice": bill.invoice.pk, "invoice_number": bill.number, "amount": cents}
            for bill, cents in cents_by_bill(payment).items()
        ]
        return ApplicationSerializer(rows, many=True).data


class PaymentViewSet(TenantViewSet):
    """Payments received, and the invoices that each is on."""

    model = Payment
    serializer_class = PaymentSerializer
    filterset_class = PaymentFilters

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.select_related("reversal")


class PendingChargeSerializer(serializers.ModelSerializer[PendingCharge]):
    date = serializers.DateField(source="day")
    amount = CentsAsDollars(source="cents")
    derivation = StepSerializer(source="steps", many=True)

    class Meta:
        model = PendingCharge
        fields = ("id", "account", "date", "kind", "description", "section", "amount", "derivation")


class PendingChargeViewSet(TenantViewSet):
    """One-time charges, fees and credits that wait for the next bill."""

    model = PendingCharge
    serializer_class = PendingChargeSerializer
    filterset_class = PendingChargeFilters

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return waiting(rows)


class DepositMoveSerializer(serializers.ModelSerializer[DepositMove]):
    date = serializers.DateField(source="day")
    amount = CentsAsDollars(source="cents")

    class Meta:
        model = DepositMove
        fields = ("id", "account", "date", "kind", "amount", "reference", "working")


class DepositViewSet(TenantViewSet):
    """What has gone into and out of each account's deposit."""

    model = DepositMove
    serializer_class = DepositMoveSerializer
    filterset_class = DepositFilters
