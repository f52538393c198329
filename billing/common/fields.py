"""Form fields that the portal and the admin share."""

import re
from datetime import date
from typing import Any

from django import forms

_WITH_THOUSANDS = re.compile(r"-?\d{1,3}(,\d{3})+(\.\d*)?")


class DollarsField(forms.DecimalField):
    """Takes an amount as a bill prints it: $1,234.50."""

    def __init__(self, **options: Any) -> None:
        super().__init__(
            max_digits=12,
            decimal_places=2,
            widget=forms.TextInput({"inputmode": "decimal", "class": "amount", "autocomplete": "off"}),
            error_messages={
                "invalid": "Enter an amount in dollars, such as 1250.00.",
                "max_decimal_places": "Give the amount in dollars and whole cents.",
            },
            **options,
        )

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str):
            value = value.replace("$", "").strip()
            value = value.replace(",", "") if _WITH_THOUSANDS.fullmatch(value) else value
        return super().to_python(value)


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not 1984 <= value.year <= 2199:
            raise forms.ValidationError("Check the year.")


class LongTextField(forms.CharField):
    widget = forms.Textarea({"rows": 4})

    def __init__(self, *, max_length: int = 8000, **options: Any) -> None:
        super().__init__(max_length=max_length, **options)


class ReasonForm(forms.Form):
    reason = LongTextField(max_length=2000, help_text="The carrier will see this.")


class ShortReasonForm(forms.Form):
    reason = forms.CharField(max_length=150, help_text="Printed on the carrier's next bill.")


class InternalReasonForm(forms.Form):
    reason = forms.CharField(max_length=150)


class MonthField(DayField):
    """Gives the month's first day."""

    widget = forms.DateInput({"type": "month", "placeholder": "YYYY-MM"}, format="%Y-%m")

    def __init__(self, **options: Any) -> None:
        super().__init__(
            input_formats=["%Y-%m", "%m/%Y"], error_messages={"invalid": "Enter a month as YYYY-MM."}, **options
        )


class NoteForm(forms.Form):
    note = LongTextField(max_length=2000, required=False, help_text="The carrier will see this.")
