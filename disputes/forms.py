from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms

from billing.common.fields import DollarsField, LongTextField
from billing.invoices.models import Invoice, InvoiceLine
from disputes.models import DisputeReason
from disputes.selectors import unclaimed_cents
from disputes.services import line_field
from tariffs.rules.money import as_dollars


class LineRow(NamedTuple):
    line: InvoiceLine
    unclaimed: int
    chosen: forms.BoundField
    amount: forms.BoundField


class DisputeForm(forms.Form):
    """A line is disputed in full when it is ticked, and in part when it has an amount."""

    reason = forms.ChoiceField(choices=[("", "Choose…"), *DisputeReason.choices()])
    claim_number = forms.CharField(max_length=40, required=False, help_text="Your own reference for this claim.")
    explanation = LongTextField(help_text="What is wrong, and what your own records show.")

    def __init__(self, *args: Any, invoice: Invoice, **options: Any) -> None:
        super().__init__(*args, **options)
        self.unclaimed = unclaimed_cents(invoice)
        for line in self.unclaimed:
            self.fields[f"choose_{line.number}"] = forms.BooleanField(
                required=False, widget=forms.CheckboxInput({"aria-label": f"Dispute line {line.number}"})
            )
            amount = self.fields[line_field(line.number)] = DollarsField(required=False, label=str(line))
            amount.widget.attrs["aria-label"] = f"Amount disputed on line {line.number}"

    def rows(self) -> Iterator[LineRow]:
        for line, unclaimed in self.unclaimed.items():
            yield LineRow(line, unclaimed, self[f"choose_{line.number}"], self[line_field(line.number)])

    def amounts(self) -> dict[int, Decimal]:
        amounts = {}
        for line, unclaimed in self.unclaimed.items():
            amount = self.cleaned_data.get(line_field(line.number))
            if amount is not None:
                amounts[line.number] = amount
            elif self.cleaned_data.get(f"choose_{line.number}"):
                # With nothing left on the line, ask for all of it, so that the refusal says how much is left.
                amounts[line.number] = as_dollars(unclaimed or line.cents)
        return amounts
