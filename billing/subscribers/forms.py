from django import forms

from billing.common.fields import LongTextField
from billing.subscribers.names import MOST_NUMBERS, split_numbers


class NameRequestForm(forms.Form):
    numbers = LongTextField(
        label="Telephone numbers", max_length=30_000, help_text=f"One on each line, up to {MOST_NUMBERS:,}."
    )
    recipient = forms.CharField(
        label="Authorized recipient",
        max_length=200,
        help_text="The name and address of the person who may receive the answer.",
    )

    def clean_numbers(self) -> list[str]:
        return split_numbers(self.cleaned_data["numbers"])
