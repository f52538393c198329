from typing import Any

from django import forms

from billing.common.fields import LongTextField
from tariffs.vocabulary import Factor

_HELP = {
    Factor.PIU_ORIGINATING: "Percent interstate use of the calls that our customers place over your network.",
    Factor.PIU_TERMINATING: "Percent interstate use of the calls that you deliver to our customers.",
    Factor.PIU_TOLL_FREE: "Percent interstate use of the toll-free (8YY) calls that our customers place.",
    Factor.PVU_A: "Percent VoIP usage: the part of your minutes that is in IP format at your end.",
}
_WHOLE_PERCENT = "Enter a whole number from 0 to 100."


class PercentField(forms.IntegerField):
    def __init__(self, **options: Any) -> None:
        messages = dict.fromkeys(("invalid", "min_value", "max_value"), _WHOLE_PERCENT)
        super().__init__(min_value=0, max_value=100, error_messages=messages, **options)


def _factor_field(factor: Factor) -> PercentField:
    return PercentField(label=factor.label, help_text=_HELP[factor], required=False)


class FactorsForm(forms.Form):
    piu_originating = _factor_field(Factor.PIU_ORIGINATING)
    piu_terminating = _factor_field(Factor.PIU_TERMINATING)
    piu_toll_free = _factor_field(Factor.PIU_TOLL_FREE)
    pvu_a = _factor_field(Factor.PVU_A)
    basis = LongTextField(required=False, help_text="The traffic study or records that these values come from.")

    def values(self) -> dict[Factor, int]:
        return {factor: percent for factor in Factor if (percent := self.cleaned_data.get(factor)) is not None}


class MethodologyForm(forms.Form):
    description = LongTextField(
        label="Methodology", help_text="The records, sampling and calculation behind the PIU that you report."
    )
