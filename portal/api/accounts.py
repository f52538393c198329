from datetime import date
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from billing.accounts.models import Account
from billing.invoices.outlook import factor_outlook
from billing.invoices.schedule import next_bill_day
from billing.ledger.selectors import owed_cents
from portal.api.base import CentsAsDollars, TenantViewSet


class AccountSerializer(serializers.ModelSerializer[Account]):
    company = serializers.CharField(source="company.name")
    carrier = serializers.CharField(source="carrier.name")
    tariff = serializers.CharField(source="tariff_code")
    interstate_tariff = serializers.CharField(source="interstate_tariff_code")
    balance = CentsAsDollars(source="owed_cents")
    next_bill = serializers.SerializerMethodField()
    offices = serializers.SerializerMethodField(help_text="The CLLI codes that an order may name.")

    class Meta:
        model = Account
        fields = (
            "id", "number", "company", "carrier", "cic", "state", "tariff", "interstate_tariff",
            "opened", "bill_day", "next_bill", "balance", "offices",
        )  # fmt: skip

    def get_next_bill(self, account: Account) -> date:
        return next_bill_day(account)

    def get_offices(self, account: Account) -> list[str]:
        return [office.clli for office in account.offices()]


class FactorOutlookSerializer(serializers.Serializer[Any]):
    factor = serializers.CharField()
    percent_on_next_bill = serializers.IntegerField(source="on_next_bill.percent", allow_null=True)
    due = serializers.DateField(source="timing.due")
    late = serializers.BooleanField(source="timing.late")
    in_force_from = serializers.DateField(source="timing.in_force_from")
    first_bill = serializers.DateField()
    section = serializers.CharField()


class AccountViewSet(TenantViewSet):
    """The carrier's billing accounts (BANs)."""

    model = Account
    serializer_class = AccountSerializer

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        rows = rows.annotate(owed_cents=owed_cents())
        return rows.select_related("carrier", "company")

    @extend_schema(responses=FactorOutlookSerializer(many=True))
    @action(detail=True, url_path="factor-outlook", pagination_class=None)
    def factor_outlook(self, request: Request, pk: str) -> Response:
        """For each factor: its deadline, and the first bill that a report sent today would affect."""
        account = self.get_object()
        return Response(FactorOutlookSerializer(factor_outlook(account, account.today()), many=True).data)
