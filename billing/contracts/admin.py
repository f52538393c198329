from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db import transaction
from django.http import HttpRequest

from billing.accounts.models import Account
from billing.common.catalog import catalog
from billing.common.fields import DayField
from billing.common.staff import ConfirmedForm, ServiceAdmin, button
from billing.contracts import services
from billing.contracts.models import ContractRate, RateKind
from tariffs.schema import InterstateTariff

_BILLED_STAYS = "What is already billed changes only when you re-rate those bills."


def _elements() -> list[tuple[str, Any]]:
    groups: list[tuple[str, Any]] = [("", "---------")]
    for tariff in catalog().valid():
        side = "interstate" if isinstance(tariff, InterstateTariff) else "state"
        elements = (*tariff.usage.items(), *tariff.all_charges.items())
        groups.append((tariff.code, [(f"{side}:{code}", each.name) for code, each in elements if each.rates]))
    return groups


class RateForm(ConfirmedForm):
    accounts = forms.ModelMultipleChoiceField(Account.objects.filter(closed=None))
    kind = forms.ChoiceField(choices=[(each.value, each.label) for each in (RateKind.CONTRACT, RateKind.PROMOTION)])
    reference = forms.CharField(max_length=60, help_text="The contract's number or the promotion's name.")
    element = forms.ChoiceField(label="Charge", choices=_elements)
    rate = forms.DecimalField(help_text="In dollars, for each unit. 0 waives the charge.")
    first_day = DayField(help_text=_BILLED_STAYS)
    last_day = DayField()


class EndForm(forms.Form):
    last_day = DayField()


def _against_the_tariff(rate: ContractRate) -> str:
    tariff = next(each for each in rate.account.tariffs.values() if each.code == rate.tariff_code)
    element = tariff.usage.get(rate.element) or tariff.charges[rate.element]
    filed = element.rate_on(rate.first_day)
    prices = (
        [] if filed is None else list(filed.by_territory.values()) if filed.by_territory else [filed.rate or Decimal(0)]
    )
    higher = " That is MORE than the tariff charges." if prices and Decimal(rate.rate) > max(prices) else ""
    return (
        f"{rate.name} costs ${rate.rate} per {element.per.replace('_', '-')} from {rate.first_day} to {rate.last_day}, "
        f"in place of {' or '.join(f'${price}' for price in prices) or 'no rate'}.{higher}"
    )


@admin.register(ContractRate)
class ContractRateAdmin(ServiceAdmin[ContractRate]):
    add_form = RateForm
    add_title = "Agree a special rate"
    list_display = ("name", "account", "kind", "reference", "tariff_code", "rate", "first_day", "until")
    fields = readonly_fields = (*list_display, "section", "entered_by", "ended_by")
    list_filter = ("kind",)
    search_fields = ("account__number", "account__carrier__name", "reference")

    @admin.display(description="last day", ordering="last_day")
    def until(self, rate: ContractRate) -> object:
        return "Void" if rate.void else rate.last_day

    def add(self, request: HttpRequest, form: RateForm) -> ContractRate:
        side, _, element = form.cleaned_data["element"].partition(":")
        entered = form.cleaned_data | {"element": element, "interstate": side == "interstate"}
        with transaction.atomic():
            rates = services.agree_rates(by=str(request.user), **entered)
            form.confirm([(str(each.account), _against_the_tariff(each)) for each in rates])
        messages.success(request, f"Agreed for {', '.join(str(each.account) for each in rates)}. {_BILLED_STAYS}")
        return rates[0]

    @button("End early", form=EndForm, when=lambda rate: not rate.void, explanation=_BILLED_STAYS)
    def end(self, request: HttpRequest, rate: ContractRate, form: EndForm) -> str:
        services.end_rate(rate=rate, by=str(request.user), **form.cleaned_data)
        return "The rate's last day is set."

    @button("Void", form=forms.Form, when=lambda rate: not rate.void, explanation=f"For a mistake. {_BILLED_STAYS}")
    def make_void(self, request: HttpRequest, rate: ContractRate, form: forms.Form) -> str:
        services.end_rate(rate=rate, last_day=None, by=str(request.user))
        return "The rate is void."
