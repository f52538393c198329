"""The shapes of what is read under one account."""

from typing import Any

from rest_framework import serializers

from portal.api.base import CentsAsDollars, Input, MonthInput


class StatementPeriod(Input):
    start = serializers.DateField(required=False, help_text="By default, the start of the twelfth month back.")
    end = serializers.DateField(required=False, help_text="By default, today.")


class StatementRowSerializer(serializers.Serializer[Any]):
    date = serializers.DateField(source="day")
    description = serializers.CharField()
    invoice_number = serializers.CharField(source="invoice")
    amount = CentsAsDollars(source="cents")
    balance = CentsAsDollars(source="balance_cents")


class StatementSerializer(serializers.Serializer[Any]):
    start = serializers.DateField(source="period.start")
    end = serializers.DateField(source="period.end")
    opening_balance = CentsAsDollars(source="opening_cents")
    closing_balance = CentsAsDollars(source="closing_cents")
    rows = StatementRowSerializer(many=True)


class FactorOutlookSerializer(serializers.Serializer[Any]):
    factor = serializers.CharField()
    percent_on_next_bill = serializers.IntegerField(source="on_next_bill.percent", allow_null=True)
    due = serializers.DateField(source="timing.due")
    late = serializers.BooleanField(source="timing.late")
    in_force_from = serializers.DateField(source="timing.in_force_from")
    first_bill = serializers.DateField()
    next_deadline = serializers.DateField(help_text="This quarter's, unless it has passed or been met.")
    section = serializers.CharField()


class PiuMonthSerializer(serializers.Serializer[Any]):
    month = MonthInput()
    traffic = serializers.CharField()
    minutes = serializers.IntegerField()
    reported = serializers.IntegerField(allow_null=True)
    measured = serializers.IntegerField(allow_null=True)


class UnbilledUsageSerializer(serializers.Serializer[Any]):
    month = MonthInput()
    end_office = serializers.CharField()
    traffic = serializers.CharField()
    route = serializers.CharField()
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    calls = serializers.IntegerField()
    minutes = serializers.IntegerField()


class UnbilledCallsSerializer(serializers.Serializer[Any]):
    month = MonthInput()
    line = serializers.CharField()
    service = serializers.CharField()
    last_day = serializers.DateField()
    calls = serializers.IntegerField()
    minutes = serializers.IntegerField()


class AccruingSerializer(serializers.Serializer[Any]):
    late_charges = CentsAsDollars()
    deposit_interest = CentsAsDollars(allow_null=True, help_text="Null while staff have yet to enter the rate.")
