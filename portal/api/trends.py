from typing import Any, cast

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from billing.accounts.models import Carrier
from billing.invoices.models import Invoice
from billing.trends.figures import Figure, figures, summed
from portal.api.base import REFUSED, CentsAsDollars, carrier_of
from portal.api.invoice_changes import BillMonthFilters
from portal.api.lists import filters_asked
from portal.memory.carriers import memory_for
from tariffs.vocabulary import Jurisdiction

_GROUPINGS = ("month", "office", "jurisdiction")


class TrendQuery(serializers.Serializer[Any]):
    by = serializers.ListField(
        child=serializers.ChoiceField(_GROUPINGS),
        required=False,
        help_text="What each row is for. Repeat it for more than one. By default, the month.",
    )
    office = serializers.CharField(max_length=12, required=False, help_text="Only usage at this end office.")
    jurisdiction = serializers.ChoiceField(Jurisdiction.choices(), required=False)


class TrendRowSerializer(serializers.Serializer[Any]):
    """What the rows are not grouped by is null."""

    month = serializers.CharField(allow_null=True, help_text="The bill's, such as 2026-09.")
    office = serializers.CharField(
        allow_null=True, help_text="The end office, or the telephone line of retail calls. Null for other charges."
    )
    jurisdiction = serializers.ChoiceField(
        Jurisdiction.choices(), allow_null=True, help_text="Null for taxes and fees."
    )
    minutes = serializers.IntegerField()
    spend = CentsAsDollars()


class TrendViewSet(viewsets.GenericViewSet[Invoice]):
    """Minutes and spend on invoices as issued. The spend of all rows adds up to the invoices' current charges."""

    model = Invoice
    serializer_class = TrendRowSerializer
    filterset_class = BillMonthFilters

    def get_queryset(self) -> QuerySet[Invoice]:
        return Invoice.objects.of(carrier_of(self.request))

    @extend_schema(parameters=[TrendQuery], responses={200: TrendRowSerializer(many=True), 400: REFUSED})
    def list(self, request: Request) -> Response:
        query = TrendQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        carrier, asked = cast(Carrier, carrier_of(request)), query.validated_data
        rows = memory_for(request, carrier).keep(("trends", filters_asked(request)), lambda: self._rows(asked))
        return self.get_paginated_response(TrendRowSerializer(self.paginate_queryset(rows), many=True).data)

    def _rows(self, asked: dict[str, Any]) -> Any:
        by = asked.get("by") or ["month"]

        def key(figure: Figure) -> tuple[str, ...]:
            values = (f"{figure.month:%Y-%m}", figure.place, figure.jurisdiction)
            return tuple(value if name in by else "" for name, value in zip(_GROUPINGS, values, strict=True))

        wanted = (
            figure
            for figure in figures(self.filter_queryset(self.get_queryset()))
            if asked.get("office") in (None, figure.place) and asked.get("jurisdiction") in (None, figure.jurisdiction)
        )
        return [
            {name: value or None for name, value in zip(_GROUPINGS, values, strict=True)}
            | {"minutes": minutes, "spend": cents}
            for values, (minutes, cents) in sorted(summed(wanted, key).items())
        ]
