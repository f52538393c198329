from typing import Any

from django.db.models import QuerySet
from django_filters import filters
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from billing.invoices.models import Invoice
from billing.trends.changes import bill_change
from billing.trends.figures import with_previous
from portal.api.base import CentsAsDollars, MonthInput, TenantViewSet
from portal.api.filters import ByAccount
from portal.api.rows import PlannedSerializer
from tariffs.rules.changes.billed import Cause
from tariffs.vocabulary import Jurisdiction, LineKind, Route, Traffic


class ChangeSplitSerializer(serializers.Serializer[Any]):
    """`before` and the four causes add up to `after`."""

    before = CentsAsDollars()
    volume = CentsAsDollars()
    factors = CentsAsDollars()
    rates = CentsAsDollars()
    other = CentsAsDollars()
    after = CentsAsDollars()


class ChangeMoveSerializer(serializers.Serializer[Any]):
    change_cause = serializers.ChoiceField(Cause.choices(), source="cause")
    what = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()


class _Explained(serializers.Serializer[Any]):
    split = ChangeSplitSerializer()
    moves = ChangeMoveSerializer(many=True)


class CallChangeSerializer(_Explained):
    element = serializers.CharField()
    name = serializers.CharField()


class ElementChangeSerializer(CallChangeSerializer):
    jurisdiction = serializers.ChoiceField(Jurisdiction.choices())


class TrafficChangeSerializer(_Explained):
    traffic = serializers.ChoiceField(Traffic.choices())
    route = serializers.ChoiceField(Route.choices())
    minutes_before = serializers.IntegerField()
    minutes_after = serializers.IntegerField()
    elements = ElementChangeSerializer(many=True)


class OfficeChangeSerializer(serializers.Serializer[Any]):
    end_office = serializers.CharField(source="clli")
    new = serializers.BooleanField()
    gone = serializers.BooleanField()
    split = ChangeSplitSerializer()
    traffic = TrafficChangeSerializer(many=True)


class _LineNumber(serializers.IntegerField):
    def to_representation(self, value: Any) -> int:
        return int(value.number)


class ChargeChangeSerializer(_Explained):
    description = serializers.CharField()
    jurisdiction = serializers.ChoiceField(Jurisdiction.choices(), allow_null=True)
    lines_before = serializers.ListField(child=_LineNumber())
    lines_after = serializers.ListField(child=_LineNumber())


class KindChangeSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(LineKind.choices())
    split = ChangeSplitSerializer()
    charges = ChargeChangeSerializer(many=True)


class ChangeCausesSerializer(serializers.Serializer[Any]):
    split = ChangeSplitSerializer()
    offices = OfficeChangeSerializer(many=True)
    calls = CallChangeSerializer(many=True, help_text="A retail bill's, by service.")
    other = KindChangeSerializer(many=True)


class InvoiceChangeSerializer(PlannedSerializer[Any]):
    id = serializers.IntegerField(help_text="The invoice's.")
    number = serializers.CharField()
    account = serializers.IntegerField(source="account_id")
    month = MonthInput()
    current_charges = CentsAsDollars(source="current_charges_cents")
    previous_invoice = serializers.IntegerField(
        source="previous_id", allow_null=True, help_text="Null on a first bill."
    )
    previous_charges = CentsAsDollars(source="previous_cents", allow_null=True)
    difference = CentsAsDollars(source="difference_cents", allow_null=True)


class InvoiceChangeDetailSerializer(InvoiceChangeSerializer):
    causes = serializers.SerializerMethodField()

    @extend_schema_field(ChangeCausesSerializer(allow_null=True))
    def get_causes(self, invoice: Invoice) -> Any:
        change = bill_change(invoice)
        return change and ChangeCausesSerializer(change).data


@extend_schema_field({"type": "string", "pattern": r"^\d{4}-\d{2}$", "example": "2026-09"})
class MonthFilter(filters.DateFilter):
    def __init__(self, lookup_expr: str) -> None:
        super().__init__("month", lookup_expr, input_formats=["%Y-%m"])  # type: ignore[no-untyped-call]


class BillMonthFilters(ByAccount):
    first_month = MonthFilter("gte")
    last_month = MonthFilter("lte")


class InvoiceChangeViewSet(TenantViewSet):
    """Each invoice's current charges against those of its account's invoice before."""

    model = Invoice
    serializer_class = InvoiceChangeSerializer
    filterset_class = BillMonthFilters

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        listed = ("number", "account", "month", "current_charges_cents")
        return with_previous(rows.only(*listed) if self.action == "list" else rows.defer("rating_basis"))

    @extend_schema(responses=InvoiceChangeDetailSerializer)
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """The difference, split into volume, factors, rates and other charges, which add up to the cent."""
        return Response(InvoiceChangeDetailSerializer(self.get_object()).data)
