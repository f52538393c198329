from collections.abc import Sequence
from typing import Any, cast

from django import forms

from billing.common.catalog import catalog
from billing.common.fields import DayField, MonthField
from billing.common.uploads import upload_field
from billing.rerating.forms import ApprovalForm
from billing.workbench.services import MOST_FILING_BYTES


class UploadForm(forms.Form):
    submit_label = "Upload as a draft"
    facts = (
        ("A whole tariff", "Its code is the file's name. It takes the place of a file of that code."),
        (
            "A dated revision",
            "Holds only what changes, and keeps the earlier rates for earlier days:\n"
            'revises: granite-va\nfrom: 2027-03-01\nusage: {switched_access: {rates: [{rate: "0.0410"}]}}',
        ),
    )

    file = upload_field("A YAML file", MOST_FILING_BYTES)


class PublishForm(ApprovalForm):
    on_next_bills: Sequence[tuple[str, int]] = ()
    approves_without_difference = True
    approve_label = "Publish"
    submit_label = "Preview the effect on bills"

    reason = forms.CharField(
        max_length=150, required=False, help_text="Printed on the next bill, if a billed period changes."
    )
    billing_error = forms.BooleanField(
        required=False,
        initial=True,
        label="What was billed was an error",
        help_text="If a billed period changes, some tariffs then owe interest on what was overpaid.",
    )


class WhatIfForm(forms.Form):
    bill_month = MonthField(label="Bills of")
    rates_of = DayField(label="At the rates of")
    instead_of = forms.ChoiceField(label="In the place of")

    def __init__(self, *args: Any, new_tariff: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        cast(Any, self.fields["instead_of"]).choices = [(code, code) for code in catalog().codes]
        if not new_tariff:
            del self.fields["instead_of"]


class CompareForm(forms.Form):
    earlier = DayField(label="Compare")
    later = DayField(label="with")
