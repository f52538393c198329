from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from billing.accounts.models import Account
from billing.factors import services
from billing.factors.models import FactorReport, FactorValue, MethodologyReport
from portal.api.base import REFUSED, Input, OwnRecord, TenantViewSet
from portal.api.filters import ByAccount
from tariffs.vocabulary import Factor


class FactorValueSerializer(serializers.ModelSerializer[FactorValue]):
    in_force_from = serializers.DateField(allow_null=True, help_text="Null when staff have set the value aside.")

    class Meta:
        model = FactorValue
        fields = ("factor", "percent", "late", "in_force_from")


class FactorReportSerializer(serializers.ModelSerializer[FactorReport]):
    account_number = serializers.CharField(source="account.number")
    values = FactorValueSerializer(many=True)

    class Meta:
        model = FactorReport
        fields = ("id", "account", "account_number", "received", "source", "basis", "submitted_by", "values")


def _percent() -> serializers.IntegerField:
    return serializers.IntegerField(min_value=0, max_value=100, required=False, allow_null=True)


class NewFactorReport(Input):
    account = OwnRecord(Account)
    piu_originating = _percent()
    piu_terminating = _percent()
    piu_toll_free = _percent()
    pvu_a = _percent()
    basis = serializers.CharField(max_length=8000, default="", allow_blank=True)


class FactorReportViewSet(TenantViewSet):
    """Quarterly PIU and PVU reports. One is accepted or refused whole."""

    model = FactorReport
    serializer_class = FactorReportSerializer
    filterset_class = ByAccount

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.select_related("account").prefetch_related("values__rulings")

    @extend_schema(request=NewFactorReport, responses={201: FactorReportSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        entered = self.entered(NewFactorReport)
        values = {factor: percent for factor in Factor if (percent := entered.pop(factor, None)) is not None}
        return self.answer(services.report_factors(values=values, **entered, **self.acting_on(entered["account"])))


class MethodologyReportSerializer(serializers.ModelSerializer[MethodologyReport]):
    class Meta:
        model = MethodologyReport
        fields = ("id", "account", "received", "description", "submitted_by")


class NewMethodologyReport(Input):
    account = OwnRecord(Account)
    description = serializers.CharField(max_length=8000)


class MethodologyReportViewSet(TenantViewSet):
    """The annual report on how the PIU is worked out, where the tariff asks for one."""

    model = MethodologyReport
    serializer_class = MethodologyReportSerializer
    filterset_class = ByAccount

    @extend_schema(request=NewMethodologyReport, responses={201: MethodologyReportSerializer, 400: REFUSED})
    def create(self, request: Request) -> Response:
        entered = self.entered(NewMethodologyReport)
        return self.answer(services.report_methodology(**entered, **self.acting_on(entered["account"])))
