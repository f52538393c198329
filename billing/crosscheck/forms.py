from datetime import date
from typing import Any, cast

from django import forms

from billing.accounts.models import Account
from billing.common.fields import LongTextField
from billing.common.uploads import upload_field
from billing.crosscheck import services
from billing.crosscheck.models import quarter_name
from billing.crosscheck.records import MOST_ROWS, MOST_UPLOAD_BYTES
from billing.factors.forms import ValuesForm
from tariffs.rules.calendar import add_months, quarter_of
from tariffs.vocabulary import Factor

_ZONES = {
    "UTC": "UTC",
    "America/New_York": "Eastern",
    "America/Chicago": "Central",
    "America/Denver": "Mountain",
    "America/Phoenix": "Arizona",
    "America/Los_Angeles": "Pacific",
    "America/Anchorage": "Alaska",
    "Pacific/Honolulu": "Hawaii",
    "America/Puerto_Rico": "Atlantic standard, all year",
    "Etc/GMT+5": "Eastern standard, all year",
    "Etc/GMT+6": "Central standard, all year",
    "Etc/GMT+8": "Pacific standard, all year",
}
_QUARTERS_OFFERED = 9


class RecordsForm(forms.Form):
    file = upload_field(
        f"CSV or .xlsx of at most {MOST_ROWS:,} rows, plain or packed with zip or gzip",
        MOST_UPLOAD_BYTES,
        label="Your call records",
    )
    time_zone = forms.ChoiceField(help_text="The clock that your records keep. A start with its own offset keeps it.")

    def __init__(self, *args: Any, account: Account, **options: Any) -> None:
        super().__init__(*args, **options)
        own, zone = account.time_zone.key, cast(Any, self.fields["time_zone"])
        zone.choices, zone.initial = list(({own: own} | _ZONES).items()), own


class CheckForm(RecordsForm):
    start_tolerance = forms.IntegerField(
        label="Start tolerance, in seconds",
        initial=services.USUAL_START_TOLERANCE,
        min_value=0,
        max_value=services.MOST_START_TOLERANCE,
        help_text="No two clocks agree. Calls between the same numbers are the same call if they start this close.",
    )
    duration_tolerance = forms.IntegerField(
        label="Length tolerance, in seconds",
        initial=services.USUAL_DURATION_TOLERANCE,
        min_value=0,
        max_value=services.MOST_DURATION_TOLERANCE,
        help_text="A difference in length up to this is not a finding, and is not priced.",
    )


class StudyForm(RecordsForm):
    quarter = forms.TypedChoiceField(coerce=date.fromisoformat, help_text="A report rests on the quarter before it.")

    def __init__(self, *args: Any, account: Account, today: date, **options: Any) -> None:
        super().__init__(*args, account=account, **options)
        quarters = [add_months(quarter_of(today), -3 * back) for back in range(_QUARTERS_OFFERED)]
        field = cast(Any, self.fields["quarter"])
        field.choices = [
            (str(each), f"{quarter_name(each)}, {each:%B} to {add_months(each, 2):%B}") for each in quarters
        ]
        field.initial = str(quarters[1])


class StudyReportForm(ValuesForm):
    basis = LongTextField(label="Remarks", max_length=4000, required=False, help_text="If you change a value, say why.")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        del self.fields[Factor.PVU_A]
