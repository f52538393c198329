from collections.abc import Sequence

from django.http import HttpResponseBase
from django.shortcuts import render

from billing.accounts.models import Account
from billing.common.csv_export import csv_download, rows_as_csv
from billing.invoices.schedule import next_bill_day
from billing.usage.unbilled import UnbilledCalls, UnbilledUsage, unbilled_calls, unbilled_usage
from portal.pages.base import CarrierRequest, carrier_page

_ACCESS_COLUMNS = ("end_office", "traffic", "route", "first_day", "last_day", "calls", "minutes")
_RETAIL_COLUMNS = ("line", "service", "last_day", "calls", "minutes")


@carrier_page
def unbilled(request: CarrierRequest) -> HttpResponseBase:
    usage: dict[Account, Sequence[UnbilledUsage | UnbilledCalls]] = {
        account: unbilled_calls(account) if account.retail else unbilled_usage(account)
        for account in Account.objects.of(request.carrier)
    }
    if request.GET.get("format") == "csv":
        kinds = sorted({account.retail for account in usage}) or [False]
        columns = list(
            dict.fromkeys(name for retail in kinds for name in (_RETAIL_COLUMNS if retail else _ACCESS_COLUMNS))
        )
        rows = (
            [account.number, *(getattr(each, name, "") for name in columns)]
            for account in usage
            for each in usage[account]
        )
        return csv_download(rows_as_csv(("ban", *columns), rows), "unbilled-usage.csv")
    accounts = [
        {
            "account": account,
            "next_bill": next_bill_day(account),
            "rows": rows,
            "through": max((each.last_day for each in rows), default=None),
            "calls": sum(each.calls for each in rows),
            "minutes": sum(each.minutes for each in rows),
        }
        for account, rows in usage.items()
    ]
    return render(request, "pages/unbilled_usage.html", {"section": "usage", "accounts": accounts})
