"""An account's rates, terms and catalog."""

from typing import Any

from rest_framework import serializers

from billing.accounts.models import Account
from billing.common.catalog import catalog
from billing.common.refusals import RefusedError
from billing.contracts.binding import binding_on
from billing.invoices.citing import cited_entry
from billing.invoices.models import InvoiceLine
from portal.api.base import CentsAsDollars, DayInput, Input
from tariffs.schema import Tariff
from tariffs.vocabulary import Jurisdiction


class AsOf(Input):
    date = DayInput(required=False, help_text="By default, today.")


class RatesQuery(AsOf):
    interstate = serializers.CharField(
        max_length=60, required=False, help_text="An earlier interstate tariff that the account was billed under."
    )


def billed_interstate_tariff(account: Account, code: str) -> Tariff:
    lines = InvoiceLine.objects.of(account.carrier).filter(invoice__account=account, tariff_code=code)
    billed = lines.filter(jurisdiction__in=(Jurisdiction.INTERSTATE, Jurisdiction.VOIP))
    if code != account.interstate_tariff_code and not billed.exists():
        raise RefusedError("This account has not been billed under that tariff.", field="interstate")
    return catalog().get(code)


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


class LineRateSerializer(serializers.Serializer[Any]):
    tariff = serializers.CharField()
    date = serializers.DateField(help_text="The day as of which the line was priced.")
    entry = TariffEntrySerializer(allow_null=True, help_text="Null for a line that no tariff prices.")


def line_rate(line: InvoiceLine) -> Any:
    account, (key, day) = line.invoice.account, cited_entry(line)
    code = account.tariff_code if key.startswith("terms-") else line.tariff_code or account.tariff_code
    bindings = binding_on(account, day, interstate=None if code == account.tariff_code else catalog().get(code))
    binding = bindings[0 if code == account.tariff_code else -1]
    entry = next((entry for entry in binding.entries if entry.key == key), None)
    return LineRateSerializer({"tariff": code, "date": day, "entry": entry}).data


class OfferSerializer(serializers.Serializer[Any]):
    element = serializers.CharField()
    name = serializers.CharField(source="charge.name")
    heading = serializers.CharField(source="charge.heading")
    per = serializers.CharField(source="charge.per")
    unit = serializers.CharField(source="charge.unit", allow_null=True)
    is_line = serializers.BooleanField(source="charge.line")
    section = serializers.CharField(source="charge.section")
    price = CentsAsDollars(source="cents")
