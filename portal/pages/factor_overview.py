from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from billing.audits.models import Audit
from billing.factors import selectors
from billing.factors.models import FactorReport
from billing.invoices.outlook import factor_outlook
from portal.pages.base import (
    CarrierRequest,
    access_accounts,
    carrier_page,
    page_of,
)
from tariffs.vocabulary import Factor


@carrier_page
def factor_list(request: CarrierRequest) -> HttpResponse:
    accounts = []
    for account in access_accounts(request):
        today = account.today()
        outlooks = {outlook.factor: outlook for outlook in factor_outlook(account, today)}
        accounts.append(
            {
                "account": account,
                "outlooks": [outlooks.get(factor) for factor in Factor],
                "deadline": min(outlook.next_deadline for outlook in outlooks.values()),
                "narrowed": bool(selectors.bill_factors(account, today).by_office),
                "methodology_due": selectors.unmet_methodology_deadline(account, today),
            }
        )
    reports = (
        FactorReport.objects.of(request.carrier).select_related("account", "office").prefetch_related("values__rulings")
    )
    page = page_of(request, reports)
    history = []
    for report in page:
        values = {value.factor: value for value in report.values.all()}
        history.append((report, [values.get(factor) for factor in Factor]))
    context: dict[str, Any] = {
        "section": "factors",
        "factors": list(Factor),
        "accounts": accounts,
        "page": page,
        "history": history,
    }
    context["audits"] = Audit.objects.of(request.carrier).select_related("account")
    return render(request, "pages/factor_list.html", context)
