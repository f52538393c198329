from dataclasses import dataclass
from datetime import date

from django import forms

from billing.common.fields import DayField
from billing.common.refusals import RefusedError
from tariffs.rules.calendar import add_months, format_day, month_of


@dataclass(frozen=True)
class Period:
    """Both days are included."""

    start: date
    end: date

    def __str__(self) -> str:
        return f"{format_day(self.start)} to {format_day(self.end)}"


def period_until(today: date, *, start: date | None = None, end: date | None = None, months: int = 12) -> Period:
    """Left to itself, the last `months` calendar months, this one included."""
    end = end or today
    if not all(1984 <= day.year <= 2199 for day in (start or end, end)):
        raise RefusedError("Check the year.")
    start = start or add_months(month_of(end), 1 - months)
    if start > end:
        raise RefusedError("The period cannot start after it ends.", field="start")
    return Period(start, end)


class PeriodForm(forms.Form):
    start = DayField(label="From", required=False)
    end = DayField(label="To", required=False)

    def period(self, today: date, months: int = 12) -> Period:
        """Also fills in the days that were left blank, so that the form shows what the report covers."""
        period = period_until(today, start=self.cleaned_data.get("start"), end=self.cleaned_data["end"], months=months)
        self.data = {name: self.data.get(name) for name in self.fields} | {"start": period.start, "end": period.end}
        return period
