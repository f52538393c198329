from django.http import HttpResponseBase
from django.shortcuts import render

from billing.accounts.models import Account
from billing.common.csv_export import csv_download, rows_as_csv
from billing.invoices.schedule import next_bill_day
from billing.usage.unbilled import unbilled_usage
from portal.pages.base import CarrierRequest, carrier_page

_CSV_COLUMNS = ("end_office", "traffic", "route", "first_day", "last_day", "calls", "minutes")


@carrier_page
def unbilled(request: CarrierRequest) -> HttpResponseBase:
    usage = {account: unbilled_usage(account) for account in Account.objects.of(request.carrier)}
    if request.GET.get("format") == "csv":
        rows = (
            [account.number, *(getattr(each, name) for name in _CSV_COLUMNS)]
            for account in usage
            for each in usage[account]
        )
        return csv_download(rows_as_csv(("ban", *_CSV_COLUMNS), rows), "unbilled-usage.csv")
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
