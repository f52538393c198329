"""What a tenant pays for by the month, and what it can do about each."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from billing.accounts.models import Account
from billing.charges.models import Service
from billing.contracts.models import ContractRate
from billing.invoices.lines.monthly_rates import monthly_cents
from billing.orders.models import PENDING
from billing.orders.selectors import why_not_changeable
from billing.retail import selectors as retail
from billing.retail.models import RetailKind
from billing.subscribers.models import LineCount, PicChange
from disputes import outage_credit
from disputes.models import OutageClaim
from portal.pages.base import CarrierRequest, carrier_page, page_of


def _row(service: Service) -> dict[str, Any]:
    today = service.account.today()
    row = {
        "service": service,
        "cents": monthly_cents(service, today),
        "quantity": service.quantity_on(min(today, service.last_day or today)),
        "ended": bool(service.last_day and service.last_day < today),
        "may_claim": outage_credit.may_claim(service, today),
        "may_cancel": outage_credit.may_cancel(service, today),
    }
    if not service.account.retail:
        may_change = service.first_day <= today and not why_not_changeable(service)
        return row | {"may_change": may_change, "order": service.orders.filter(status__in=PENDING).first()}
    requests, is_line = retail.possible_requests(service), retail.is_line(service)
    suspended = RetailKind.RESTORE in requests
    return row | {
        "requests": requests,
        "retail_order": retail.open_order_for(service),
        "suspended": suspended,
        "ended": row["ended"] and not suspended,
        "place": (not service.label, service.label, not is_line),
    }


@carrier_page
def service_list(request: CarrierRequest) -> HttpResponse:
    rows = [_row(service) for service in Service.objects.of(request.carrier).select_related("account")]
    accounts = Account.objects.of(request.carrier).filter(retail=False)
    context = {
        "section": "services",
        "rows": sorted(rows, key=lambda row: (row["ended"], row["service"].account.number, row.get("place", ()))),
        "page": page_of(request, OutageClaim.objects.of(request.carrier).select_related("service__account")),
        "rates": ContractRate.objects.of(request.carrier).select_related("account"),
        "offers_names": any(account.access_tariff.billing_name_requests for account in accounts),
        "has_counts": LineCount.objects.of(request.carrier).exists() or PicChange.objects.of(request.carrier).exists(),
    }
    return render(request, "pages/service_list.html", context)
