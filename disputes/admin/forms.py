from decimal import Decimal
from typing import Any

from django import forms
from django.utils.html import escape

from billing.accounts.models import Carrier
from billing.common.fields import DayField, DollarsField, LongTextField
from billing.common.staff import RecordForm
from billing.invoices.formatting import period
from billing.invoices.models import InvoiceLine
from billing.ledger.forms import InvoiceNumberField
from disputes.forms import ClaimFileForm, DisputeForm, MessageForm, attachments_field
from disputes.services import line_field
from tariffs.rules.money import format_money


def _named(line: InvoiceLine) -> str:
    return (
        f"{line.description}, {line.jurisdiction}, {line.group}, {period(line.group)}"
        if line.group
        else line.description
    )


class ChooseInvoiceForm(forms.Form):
    bill = InvoiceNumberField()


class LetterForm(DisputeForm):
    received = DayField(help_text="The day that the letter arrived. The deadline is judged by this.")

    field_order = ("received",)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["claim_number"].help_text = "The carrier's own reference."
        self.fields["withheld"].help_text = self.fields["explanation"].help_text = "As the letter states it."
        for line, unclaimed in self.unclaimed.items():
            del self.fields[f"choose_{line.number}"]
            amount = self.fields[line_field(line.number)]
            amount.label, amount.help_text = (
                f"Line {line.number}",
                escape(f"{_named(line)}: up to {format_money(unclaimed)}."),
            )


class LineAmountsForm(RecordForm):
    verb = ""
    seen_as = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        dispute = self.record
        self.initial["seen_as"] = dispute.status
        self.facts = [("Reason", dispute.get_reason_display()), ("Explanation", dispute.explanation)]
        self.claims = [claim for claim in dispute.lines.select_related("line__group") if claim.not_upheld_cents]
        for claim in self.claims:
            self.fields[line_field(claim.line.number)] = DollarsField(
                label=f"{self.verb} on line {claim.line.number}",
                help_text=escape(
                    f"{_named(claim.line)}: {format_money(claim.not_upheld_cents)} is in dispute. Enter 0 for none."
                ),
            )
        self.order_fields([line_field(claim.line.number) for claim in self.claims])

    def amounts(self) -> dict[int, Decimal]:
        return {claim.line.number: self.cleaned_data[line_field(claim.line.number)] for claim in self.claims}


class DecisionForm(LineAmountsForm):
    verb = "Upheld"
    decision = LongTextField(label="Reasons", help_text="The carrier will see these.")
    attachments = attachments_field()


class OfferForm(LineAmountsForm):
    verb = "Offered"
    text = LongTextField(label="Message", required=False)


class StaffMessageForm(MessageForm):
    staff_only = forms.BooleanField(required=False, label="A note for staff only", help_text="Its files too.")


class ReviewLetterForm(MessageForm):
    received = DayField(required=False, help_text="Blank for today.")


class StaffClaimFileForm(ClaimFileForm):
    carrier = forms.ModelChoiceField(Carrier.objects.all())
    received = DayField(required=False, help_text="The day that the file arrived. Blank for today.")

    field_order = ("carrier",)
