from collections.abc import Sequence
from typing import Any, cast

from django import forms
from django.db.models import Max
from django.utils import timezone

from billing.common.fields import DayField, MonthField
from billing.common.uploads import upload_field
from billing.invoices.models import Invoice
from billing.rerating.forms import ApprovalForm
from billing.workbench.drafts import Draft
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
    left_as_issued: Sequence[Invoice] = ()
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

    def __init__(self, *args: Any, draft: Draft, **options: Any) -> None:
        last_change = max((day for days in draft.changes.values() for day in days), default=timezone.localdate())
        last_month = Invoice.objects.aggregate(month=Max("month"))["month"]
        super().__init__(*args, **options)
        self.initial = {"bill_month": last_month, "rates_of": last_change}
        kind = type(draft.catalog.get(draft.filing.code))
        alike = [(each.code, each.code) for each in draft.live.valid() if isinstance(each, kind)]
        cast(Any, self.fields["instead_of"]).choices = alike
        if draft.filing.code in draft.live.codes:
            del self.fields["instead_of"]


class CompareForm(forms.Form):
    earlier = DayField(label="Compare")
    later = DayField(label="with")
