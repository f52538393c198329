from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from billing.accounts.models import Account
from billing.factors.selectors import Scope
from billing.factors.services import ReportRow
from billing.trends.factor_effect import factor_effect
from portal.api.base import REFUSED, CentsAsDollars, Input, TenantViewSet, carrier_of
from tariffs.vocabulary import Factor, Jurisdiction


def _percent() -> serializers.IntegerField:
    return serializers.IntegerField(min_value=0, max_value=100, required=False)


class TrialValues(Input):
    piu_originating = _percent()
    piu_terminating = _percent()
    piu_toll_free = _percent()
    pvu_a = _percent()
    lata = serializers.CharField(max_length=5, default="", allow_blank=True, help_text="Narrows the values to it.")
    office = serializers.CharField(max_length=11, default="", allow_blank=True, help_text="Narrows the values to it.")
    replaces_narrowed = serializers.BooleanField(default=False)


class TrialAmountsSerializer(serializers.Serializer[Any]):
    billed = CentsAsDollars(source="billed_cents")
    would_have_been = CentsAsDollars(source="would_be_cents")
    difference = CentsAsDollars(source="cents")


class TrialUsageSerializer(TrialAmountsSerializer):
    jurisdiction = serializers.ChoiceField(Jurisdiction.choices())
    billed_minutes = serializers.IntegerField()
    would_have_been_minutes = serializers.IntegerField(source="would_be_minutes")


class TriedFactorSerializer(serializers.Serializer[Any]):
    factor = serializers.ChoiceField(Factor.choices())
    percent = serializers.IntegerField()
    billed_at = serializers.ListField(child=serializers.IntegerField(), help_text="The values that the bill used.")
    kept_at = serializers.ListField(child=serializers.CharField(), help_text="Offices whose narrower value still wins.")


class TrialBillSerializer(serializers.Serializer[Any]):
    invoice = serializers.IntegerField(source="invoice.pk")
    invoice_number = serializers.CharField(source="invoice.number")
    tried = TriedFactorSerializer(many=True)
    usage = TrialUsageSerializer(many=True)
    other = TrialAmountsSerializer()
    tax = TrialAmountsSerializer()
    total = TrialAmountsSerializer()
    corrected = CentsAsDollars(source="corrected_cents", help_text="Corrections since the bill. Both sides hold them.")
    methodology_default = serializers.BooleanField(help_text="The bill took the default PIU, whatever was reported.")


class FactorEffectSerializer(serializers.Serializer[Any]):
    account = serializers.IntegerField()
    last_bill = TrialBillSerializer(allow_null=True, help_text="Null until a bill has usage.")


class FactorEffectViewSet(viewsets.GenericViewSet[Account]):
    """What other factors would have done to the last bill with usage of the account with this id. Changes nothing."""

    model = Account
    lookup_value_regex = TenantViewSet.lookup_value_regex
    serializer_class = FactorEffectSerializer

    def get_queryset(self) -> QuerySet[Account]:
        return Account.objects.of(carrier_of(self.request)).filter(retail=False)

    @extend_schema(parameters=[TrialValues], responses={200: FactorEffectSerializer, 400: REFUSED})
    def retrieve(self, request: Request, pk: str) -> Response:
        account, typed = self.get_object(), TrialValues(data=request.query_params)
        typed.is_valid(raise_exception=True)
        entered = typed.validated_data
        office = account.offices().filter(clli=entered["office"]).first()
        if entered["office"] and office is None:
            raise serializers.ValidationError({"office": ["Give one of the account's offices."]})
        values = {factor: entered[factor] for factor in Factor if factor in entered}
        row = ReportRow(account, values, Scope(entered["lata"], office), replaces_narrowed=entered["replaces_narrowed"])
        effect = factor_effect(row=row, today=account.today())
        return Response(FactorEffectSerializer({"account": account.pk, "last_bill": effect}).data)
