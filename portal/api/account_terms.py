"""What an account's pages say about its factors, beyond the reports themselves."""

from typing import Any

from rest_framework import serializers

from billing.accounts.models import Account
from billing.audits.models import Subject
from billing.audits.services import why_no_audit
from billing.factors.selectors import in_methodology_default, narrow_scopes, unmet_methodology_deadline
from billing.invoices.schedule import first_bill_from


class DatedPvuSerializer(serializers.Serializer[Any]):
    percent = serializers.IntegerField()
    for_bills_from = serializers.DateField(source="start")


class PlaceSerializer(serializers.Serializer[Any]):
    lata = serializers.CharField()
    office = serializers.CharField(source="office.clli", allow_null=True)


class FactorTermsSerializer(serializers.Serializer[Any]):
    pvu_b = serializers.IntegerField(allow_null=True, help_text="The company's, today. Null if the tariff has no PVU.")
    pvu_b_values = DatedPvuSerializer(many=True)
    why_no_pvu_audit = serializers.CharField(help_text="Blank when an audit of the PVU can be asked for.")
    methodology_due = serializers.DateField(allow_null=True, help_text="The annual report that is not yet in.")
    in_methodology_default = serializers.BooleanField(help_text="For want of that report, on the next bill.")
    places = PlaceSerializer(many=True, help_text="The LATAs or offices that a report can be narrowed to.")


def factor_terms(account: Account) -> Any:
    today, has_pvu = account.today(), bool(account.access_tariff.pvu)
    terms = {
        "pvu_b": account.company.pvu_b_on(today) if has_pvu else None,
        "pvu_b_values": account.company.pvu_b_values.all() if has_pvu else [],
        "why_no_pvu_audit": why_no_audit(account, Subject.PVU, today, by_carrier=True),
        "methodology_due": unmet_methodology_deadline(account, today),
        "in_methodology_default": in_methodology_default(account, first_bill_from(account, today, today=today)),
        "places": narrow_scopes(account, today),
    }
    return FactorTermsSerializer(terms).data
