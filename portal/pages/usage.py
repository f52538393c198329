from collections.abc import Sequence
from typing import Any

from django.http import HttpResponseBase, StreamingHttpResponse
from django.shortcuts import render

from billing.accounts.models import Account
from billing.accounts.together import read_together
from billing.common.csv_export import csv_download, rows_as_csv
from billing.invoices.schedule import next_bill_day
from billing.usage.unbilled import unbilled_by_account
from portal.memory.carriers import Memory
from portal.pages.base import CarrierRequest, carrier_page, remembered
from portal.pages.list_accounts import account_choice
from portal.pages.listing import Choice, Column, Kind, Listing, Search, label_of
from tariffs.vocabulary import Route, Traffic, format_number

_ACCESS_COLUMNS = ("end_office", "traffic", "route", "first_day", "last_day", "calls", "minutes")
_RETAIL_COLUMNS = ("line", "service", "last_day", "calls", "minutes")
_BLANK = dict.fromkeys((*_ACCESS_COLUMNS, *_RETAIL_COLUMNS, "name"), "")
_FIGURES = [Column("Calls", "calls", Kind.NUMBER, summed=True), Column("Minutes", "minutes", Kind.NUMBER, summed=True)]


def _unbilled(memory: Memory) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """In detail, and by account."""
    accounts = list(Account.objects.of(memory.carrier))
    usage, details, totals = unbilled_by_account(accounts), [], []
    with read_together(accounts):
        for account in accounts:
            own = [_BLANK | vars(each) | {"ban": account.number, "minutes": each.minutes} for each in usage[account.pk]]
            details += own
            totals.append(_total(account, own))
    return details, totals


def _total(account: Account, own: Sequence[dict[str, Any]]) -> dict[str, Any]:
    return {
        "ban": account.number,
        "through": max((row["last_day"] for row in own), default=None),
        "next_bill": None if account.closed else next_bill_day(account),
        **{figure: sum(row[figure] for row in own) for figure in ("calls", "minutes")},
    }


@carrier_page
def unbilled(request: CarrierRequest) -> HttpResponseBase:
    memory = remembered(request)
    rows, by_account = memory.recall(_unbilled)
    kinds = sorted({each.retail for each, _ in memory.accounts.by_tariff}) or [False]
    details, totals = _details(request, rows, kinds), _totals(request, by_account)
    if request.GET.get("format") == "csv" and not details.problems:
        return _as_csv(list(details.rows), kinds)
    context = {"section": "usage", "details": details, "totals": totals}
    return details.download() or totals.download() or render(request, "pages/unbilled_usage.html", context)


def _as_csv(rows: Sequence[dict[str, Any]], kinds: Sequence[bool]) -> StreamingHttpResponse:
    """With the headings and codes that carriers' programs read."""
    named = (name for retail in kinds for name in (_RETAIL_COLUMNS if retail else _ACCESS_COLUMNS))
    columns = ["ban", *dict.fromkeys(named)]
    return csv_download(rows_as_csv(columns, ([row[name] for name in columns] for row in rows)), "unbilled-usage.csv")


def _details(request: CarrierRequest, rows: Sequence[Any], kinds: list[bool]) -> Listing:
    access = [
        Column("End office", "end_office", Kind.CODE),
        Column("Traffic", label_of("traffic", Traffic.choices())),
        Column("Route", label_of("route", Route.choices())),
    ]
    retail = [Column("Line", lambda row: format_number(row["line"]), Kind.CODE), Column("Service", "name")]
    return Listing(
        request,
        rows,
        title="Usage not yet billed",
        columns=[
            Column("Account", "ban", Kind.CODE),
            Column("Month", lambda row: f"{row['month']:%B %Y}", Kind.CODE, sort="month"),
            *(column for is_retail in kinds for column in (retail if is_retail else access)),
            *_FIGURES,
        ],
        filters=[
            Search(["ban", "end_office", "line", "name"], "Number or service" if kinds == [True] else "End office"),
            account_choice(request, "ban"),
            Choice("traffic", "Traffic", Traffic.choices() if False in kinds else ()),
        ],
        empty=("Nothing is waiting", "Every call imported so far has been billed."),
        anchor="details",
    )


def _totals(request: CarrierRequest, rows: Sequence[dict[str, Any]]) -> Listing:
    return Listing(
        request,
        rows,
        title="Unbilled usage by account",
        columns=[
            Column("Account", "ban", Kind.CODE),
            Column("Calls through", "through"),
            Column("Next bill", "next_bill"),
            *_FIGURES,
        ],
        empty=("No accounts yet", "The billing office opens them."),
        prefix="accounts-",
        per_page=10,
    )
