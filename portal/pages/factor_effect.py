from collections.abc import Mapping
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from billing.accounts.models import Account
from billing.common.refusals import RefusedError
from billing.factors.forms import TrialForm
from billing.trends.factor_effect import factor_effect
from portal.pages.base import CarrierRequest, carrier_page, own


@carrier_page
def effect_panel(request: CarrierRequest, account_id: int) -> HttpResponse:
    """The factor form's panel, fetched again as the form changes."""
    account = own(request, Account, pk=account_id, retail=False)
    return render(request, "pages/factor_effect.html", effect_context(account, request.GET))


def effect_context(account: Account, typed: Mapping[str, Any]) -> dict[str, Any]:
    """For `pages/factor_effect.html`. A half-typed value shows no figure, rather than one that leaves it out."""
    form = TrialForm(typed, account=account)
    if not form.is_valid():
        return {"effect_problems": [f"{field.label}: {error}" for field in form for error in field.errors]}
    try:
        return {"effect": factor_effect(row=form.row(), today=account.today())}
    except RefusedError as refusal:
        return {"effect_problems": list(refusal.reasons.values())}
