from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from billing.deposits.models import DepositMove
from billing.invoices.selectors import where_payments_went
from billing.ledger.models import Payment, PendingCharge
from billing.ledger.selectors import waiting
from portal.api.base import CentsAsDollars, StepSerializer, TenantViewSet
from portal.api.filters import DepositFilters, PaymentFilters, PendingChargeFilters
from portal.api.rows import RowSerializer
from tariffs.rules.money import as_dollars


class ApplicationSerializer(serializers.Serializer[Any]):
    invoice = serializers.IntegerField(allow_null=True, help_text="Null for one brought forward from another system.")
    invoice_number = serializers.CharField()
    amount = CentsAsDollars()


class PaymentSerializer(RowSerializer[Payment]):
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
        return [
            {"invoice": invoice, "invoice_number": number, "amount": str(as_dollars(cents))}
            for (invoice, number), cents in self._cents_by_invoice[payment.pk].items()
        ]

    @cached_property
    def _cents_by_invoice(self) -> Mapping[int, Counter[tuple[int | None, str]]]:
        """For every payment on the page."""
        payments: Any = self.parent.instance if self.parent else [self.instance]
        return where_payments_went([each.pk for each in payments])


class PaymentViewSet(TenantViewSet):
    """Payments received, and the invoices that each is on."""

    model = Payment
    serializer_class = PaymentSerializer
    filterset_class = PaymentFilters

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.select_related("reversal")


class PendingChargeSerializer(RowSerializer[PendingCharge]):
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


class DepositMoveSerializer(RowSerializer[DepositMove]):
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
