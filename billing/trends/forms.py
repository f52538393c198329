from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django import forms

from tariffs.rules.calendar import add_months

USUAL_MONTHS = 12


def _choice(label: str, blank: str, choices: Iterable[tuple[str, str]]) -> forms.ChoiceField:
    unknown = {"invalid_choice": f"{label}: that is not one of the choices, so the page is shown without it."}
    return forms.ChoiceField(label=label, choices=[("", blank), *choices], required=False, error_messages=unknown)


def months_from(first: date, last: date) -> list[date]:
    return [add_months(first, count) for count in range((last.year - first.year) * 12 + last.month - first.month + 1)]


class TrendsForm(forms.Form):
    """A value that cannot be used is left out, and the rest still apply."""

    def __init__(self, data: Any, *, accounts: Sequence[str], offices: Sequence[str], months: Sequence[date]) -> None:
        super().__init__(data)
        named = [(f"{month:%Y-%m}", f"{month:%b %Y}") for month in reversed(months)]
        self.fields["account"] = _choice("Account", "All", ((each, each) for each in accounts))
        if offices:
            self.fields["office"] = _choice("End office", "All", ((each, each) for each in offices))
        self.fields["first_month"] = _choice("Bills from", "A year back", named)
        self.fields["last_month"] = _choice("Bills to", "Latest", named)

    def clean(self) -> dict[str, Any]:
        first, last = self.cleaned_data.get("first_month"), self.cleaned_data.get("last_month")
        if first and last and first > last:
            self.add_error("first_month", "The first month is after the last, so the page is shown without it.")
        return self.cleaned_data

    def chosen(self) -> dict[str, str]:
        self.is_valid()
        return {name: value for name, value in self.cleaned_data.items() if value}

    def period(self, latest: date) -> tuple[date, date]:
        """`latest` is the month of the last bill of the chosen accounts."""
        months = {name: date.fromisoformat(f"{value}-01") for name, value in self.chosen().items() if "month" in name}
        last = months.get("last_month", latest)
        return months.get("first_month", add_months(last, 1 - USUAL_MONTHS)), last
