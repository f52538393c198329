from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from billing.invoices.models import Invoice
from disputes import services
from disputes.models import Dispute, DisputeLine, DisputeReason
from portal.api.base import REFUSED, CentsAsDollars, DollarsInput, Input, OwnRecord, TenantViewSet
from portal.api.filters import DisputeFilters


class DisputeLineSerializer(serializers.ModelSerializer[DisputeLine]):
    line = serializers.IntegerField(source="line.number")
    amount = CentsAsDollars(source="cents")
    upheld = CentsAsDollars(source="upheld_cents")

    class Meta:
        model = DisputeLine
        fields = ("line", "amount", "upheld")


class DisputeSerializer(serializers.ModelSerializer[Dispute]):
    account = serializers.IntegerField(source="invoice.account_id")
    invoice_number = serializers.CharField(source="invoice.number")
    amount = CentsAsDollars(source="cents")
    upheld = CentsAsDollars(source="upheld_cents")
    lines = DisputeLineSerializer(many=True)

    class Meta:
        model = Dispute
        fields = (
            "id", "account", "invoice", "invoice_number", "claim_number", "reason", "explanation", "received",
            "filed_by", "amount", "lines", "status", "upheld", "decided", "decision",
        )  # fmt: skip


class NewDisputeLine(Input):
    line = serializers.IntegerField(help_text="The line's number on the invoice.")
    amount = DollarsInput()


class NewDispute(Input):
    invoice = OwnRecord(Invoice)
    lines = NewDisputeLine(many=True, allow_empty=False)
    reason = serializers.ChoiceField(DisputeReason.choices())
    explanation = serializers.CharField(max_length=8000)
    claim_number = serializers.CharField(max_length=40, default="", allow_blank=True)

    def validate_lines(self, lines: list[dict[str, Any]]) -> list[dict[str, Any]]:
        if len({claim["line"] for claim in lines}) != len(lines):
            raise serializers.ValidationError("Give each line once.")
        return lines


class DisputeViewSet(TenantViewSet):
    """Claims against an invoice's lines, until its `dispute_by` date."""

    model = Dispute
    serializer_class = DisputeSerializer
    filterset_class = DisputeFilters

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.select_related("invoice").prefetch_related("lines__line")

    @extend_schema(request=NewDispute, responses={201: DisputeSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        entered = self.entered(NewDispute)
        amounts = {claim["line"]: claim["amount"] for claim in entered.pop("lines")}
        acting = self.acting_on(entered["invoice"].account)
        return self.answer(services.file_dispute(amounts=amounts, **entered, **acting))
