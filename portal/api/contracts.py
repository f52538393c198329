from rest_framework import serializers

from billing.contracts.models import ContractRate
from portal.api.base import TenantViewSet
from portal.api.filters import SpecialRateFilters
from portal.api.rows import RowSerializer


class SpecialRateSerializer(RowSerializer[ContractRate]):
    tariff = serializers.CharField(source="tariff_code")

    class Meta:
        model = ContractRate
        fields = (
            "id",
            "account",
            "kind",
            "reference",
            "tariff",
            "element",
            "name",
            "rate",
            "first_day",
            "last_day",
            "section",
        )


class SpecialRateViewSet(TenantViewSet):
    """Contract rates, promotions and earned volume rates."""

    model = ContractRate
    serializer_class = SpecialRateSerializer
    filterset_class = SpecialRateFilters
