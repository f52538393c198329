from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple, cast
from zoneinfo import ZoneInfo

from django import forms
from django.utils import timezone

from billing.common.fields import DollarsField, LongTextField
from billing.common.uploads import MEGABYTE, SeveralFilesField, upload_field
from billing.invoices.models import Invoice, InvoiceLine
from disputes import spreadsheet
from disputes.models import DisputeReason
from disputes.selectors import disputable_cents
from disputes.services import line_field
from disputes.timeline import MOST_ATTACHMENT_BYTES, MOST_FILES_AT_ONCE
from tariffs.rules.money import as_dollars


def attachments_field() -> SeveralFilesField:
    limits = f"Up to {MOST_FILES_AT_ONCE} files of {MOST_ATTACHMENT_BYTES // MEGABYTE} MB each."
    return SeveralFilesField(label="Attachments", required=False, max_length=200, help_text=limits)


class LineRow(NamedTuple):
    line: InvoiceLine
    unclaimed: int
    chosen: forms.BoundField
    amount: forms.BoundField


class DisputeForm(forms.Form):
    """A line is disputed in full when it is ticked, and in part when it has an amount."""

    reason = forms.ChoiceField()
    claim_number = forms.CharField(max_length=40, required=False, help_text="Your own reference for this claim.")
    withheld = DollarsField(label="Amount withheld", required=False, help_text="How much of it you are not paying.")
    explanation = LongTextField(help_text="What is wrong, and what your own records show.")
    attachments = attachments_field()

    def __init__(self, *args: Any, invoice: Invoice, **options: Any) -> None:
        super().__init__(*args, **options)
        reasons = DisputeReason.choices_for(retail=invoice.account.retail)
        cast(Any, self.fields["reason"]).choices = [("", "Choose…"), *reasons]
        self.unclaimed = disputable_cents(invoice)
        for line in self.unclaimed:
            self.fields[f"choose_{line.number}"] = forms.BooleanField(
                required=False, widget=forms.CheckboxInput({"aria-label": f"Dispute line {line.number}"})
            )
            amount = self.fields[line_field(line.number)] = DollarsField(required=False, label=str(line))
            amount.widget.attrs["aria-label"] = f"Amount disputed on line {line.number}"

    def rows(self) -> Iterator[LineRow]:
        for line, unclaimed in self.unclaimed.items():
            yield LineRow(line, unclaimed, self[f"choose_{line.number}"], self[line_field(line.number)])

    def claim(self) -> dict[str, Any]:
        """The arguments for filing it."""
        entered = {
            name: self.cleaned_data[name]
            for name in ("reason", "claim_number", "withheld", "explanation", "attachments")
        }
        return {**entered, "amounts": self.amounts()}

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


class RemarkForm(forms.Form):
    text = LongTextField(label="Message", required=False)


class MessageForm(RemarkForm):
    attachments = attachments_field()


class AcceptanceForm(RemarkForm):
    amount = DollarsField()


class ClaimFileForm(forms.Form):
    file = upload_field(f"CSV or .xlsx of at most {spreadsheet.MOST_ROWS:,} rows", spreadsheet.MOST_BYTES)


class ClockTimeField(forms.DateTimeField):
    """Read in the time zone that is active, which refuses an hour that a clock change skips or repeats."""

    widget = forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")

    def to_python(self, value: Any) -> datetime | None:
        try:
            return super().to_python(value)
        except forms.ValidationError as error:
            if error.code == "ambiguous_timezone":
                raise forms.ValidationError(
                    "The clocks changed in that hour. Ask the billing office to enter it."
                ) from error
            raise


class OutageTimesForm(forms.Form):
    start = ClockTimeField(
        label="Reported and released for testing", help_text="When you had told us, and let us test the service."
    )
    end = ClockTimeField(label="Working again")

    def __init__(self, *args: Any, zone: ZoneInfo | None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.zone = zone

    def full_clean(self) -> None:
        with timezone.override(self.zone):
            super().full_clean()


class OutageForm(OutageTimesForm):
    ticket = forms.CharField(
        label="Trouble ticket", max_length=40, required=False, help_text="The number that we gave your report."
    )
    description = LongTextField(label="What failed", max_length=4000, required=False)
