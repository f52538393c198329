from typing import Any

from django import forms

from billing.accounts.models import Account, Office
from billing.common.fields import LongTextField
from billing.common.tables.cells import MOST_SHEET_BYTES
from billing.common.uploads import attachments_field, upload_field
from billing.factors.selectors import Scope
from billing.factors.services import ReportRow
from tariffs.vocabulary import Factor

_HELP = {
    Factor.PIU_ORIGINATING: (
        "Percent interstate use: of every 100 minutes that our customers place over your network, how many leave "
        "the state. Those take interstate rates, and the rest the state's."
    ),
    Factor.PIU_TERMINATING: (
        "Percent interstate use: of every 100 minutes that you deliver to our customers, how many come from "
        "outside the state."
    ),
    Factor.PIU_TOLL_FREE: (
        "Percent interstate use: of every 100 minutes of our customers' toll-free (8YY) calls, how many are "
        "answered outside the state. It also splits the database queries."
    ),
    Factor.PVU_A: (
        "Percent VoIP usage: of every 100 minutes, how many are in IP format at your end. With our own figure, the "
        "PVU-B, it moves that part of the in-state minutes to interstate rates."
    ),
}
_WHOLE_PERCENT = "Enter a whole number from 0 to 100."


class PercentField(forms.IntegerField):
    def __init__(self, **options: Any) -> None:
        messages = dict.fromkeys(("invalid", "min_value", "max_value"), _WHOLE_PERCENT)
        super().__init__(min_value=0, max_value=100, error_messages=messages, **options)


def _factor_field(factor: Factor) -> PercentField:
    return PercentField(label=factor.label, help_text=_HELP[factor], required=False)


class StudiesForm(forms.Form):
    studies = attachments_field("Traffic studies")


class ValuesForm(forms.Form):
    piu_originating = _factor_field(Factor.PIU_ORIGINATING)
    piu_terminating = _factor_field(Factor.PIU_TERMINATING)
    piu_toll_free = _factor_field(Factor.PIU_TOLL_FREE)
    pvu_a = _factor_field(Factor.PVU_A)

    def values(self) -> dict[Factor, int]:
        return {factor: percent for factor in Factor if (percent := self.cleaned_data.get(factor)) is not None}


class TrialForm(ValuesForm):
    """Values to try on a past bill, for the whole account unless a LATA or an end office is named."""

    lata = forms.CharField(label="LATA", max_length=5, required=False)
    office = forms.CharField(label="End office", max_length=11, required=False)
    replaces_narrowed = forms.BooleanField(required=False)

    def __init__(self, data: Any, *, account: Account) -> None:
        super().__init__(data)
        self.account = account

    def clean_office(self) -> Office | None:
        clli = self.cleaned_data["office"]
        office = self.account.offices().filter(clli=clli).first() if clli else None
        if clli and office is None:
            raise forms.ValidationError("Give one of the account's offices.")
        return office

    def row(self) -> ReportRow:
        scope = Scope(self.cleaned_data["lata"], self.cleaned_data["office"])
        return ReportRow(self.account, self.values(), scope, replaces_narrowed=self.cleaned_data["replaces_narrowed"])


class BasisForm(StudiesForm):
    basis = LongTextField(required=False, help_text="The traffic study or records that these values come from.")


class FactorsForm(BasisForm, ValuesForm):
    pass


class RowForm(ValuesForm):
    """One account, or one of its LATAs or end offices, on the form for all of them."""

    replaces_narrowed = forms.BooleanField(required=False, label="These also replace my earlier narrower values")

    def __init__(self, data: Any, *, account: Account, scope: Scope) -> None:
        super().__init__(data, prefix=f"{account.pk}-{scope.office.pk if scope.office else scope.lata or 'all'}")
        self.account, self.scope = account, scope
        for factor in Factor:
            self.fields[factor].help_text = ""
            self.fields[factor].widget.attrs["aria-label"] = f"{factor.label}, {account}, {scope}"
            if factor not in account.access_tariff.reportable_factors:
                del self.fields[factor]

    def cells(self) -> list[forms.BoundField | None]:
        return [self[factor] if factor in self.fields else None for factor in Factor]

    def row(self, basis: str) -> ReportRow:
        return ReportRow(self.account, self.values(), self.scope, basis, self.cleaned_data["replaces_narrowed"])


class SheetForm(StudiesForm):
    file = upload_field("CSV or .xlsx", MOST_SHEET_BYTES, label="Spreadsheet")

    field_order = ("file",)


class MethodologyForm(forms.Form):
    description = LongTextField(
        label="Methodology", help_text="The records, sampling and calculation behind the PIU that you report."
    )
