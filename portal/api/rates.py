"""An account's rates, terms and catalog."""

from typing import Any

from rest_framework import serializers

from portal.api.base import CentsAsDollars, DayInput, Input


class AsOf(Input):
    date = DayInput(required=False, help_text="By default, today.")


class TariffEntrySerializer(serializers.Serializer[Any]):
    key = serializers.CharField(help_text="usage-, calls- or charge- and an element; or terms- and a subject.")
    heading = serializers.CharField()
    name = serializers.CharField()
    words = serializers.CharField()
    section = serializers.CharField()


class BindingSerializer(serializers.Serializer[Any]):
    tariff = serializers.CharField(source="tariff.code")
    name = serializers.CharField(source="tariff.name")
    illustrative = serializers.BooleanField(source="tariff.illustrative")
    changes_on = serializers.ListField(child=serializers.DateField())
    entries = TariffEntrySerializer(many=True)


class OfferSerializer(serializers.Serializer[Any]):
    element = serializers.CharField()
    name = serializers.CharField(source="charge.name")
    heading = serializers.CharField(source="charge.heading")
    per = serializers.CharField(source="charge.per")
    unit = serializers.CharField(source="charge.unit", allow_null=True)
    is_line = serializers.BooleanField(source="charge.line")
    section = serializers.CharField(source="charge.section")
    price = CentsAsDollars(source="cents")
