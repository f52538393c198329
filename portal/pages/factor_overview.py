"""For each account: the values that its next bill will use, and its next deadline."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from html import escape

from django.http import HttpResponseBase
from django.shortcuts import render
from django.utils.safestring import SafeString

from billing.accounts.models import Account
from billing.accounts.together import read_together
from billing.common.formatting import short_date
from billing.factors import selectors
from billing.invoices.outlook import factor_outlook, next_report_day
from portal.memory.carriers import Memory
from portal.pages.base import CarrierRequest, carrier_page, for_carriers_only, remembered
from portal.pages.factor_records import audits_page, reports_page
from portal.pages.listing import Choice, Column, Kind, Listing, Search, actions, link_to
from portal.pages.tabs import asked_list, factor_tabs
from portal.people.roles import Right
from tariffs.vocabulary import Factor

MOST_NOTICES = 3

_history, _form = link_to("piu-history"), link_to("factors-new")


@dataclass(frozen=True)
class _Standing:
    pk: int
    number: str
    percents: dict[Factor, int | None]
    """Of the factors that its tariff takes."""
    deadline: date | None
    late: bool
    narrowed: bool
    methodology_due: date | None


def _standing(account: Account, today: date) -> _Standing:
    outlooks = factor_outlook(account, today)
    deadline = None if account.closed else next_report_day(account, outlooks, today)
    return _Standing(
        account.pk,
        account.number,
        {each.factor: each.on_next_bill.percent if each.on_next_bill else None for each in outlooks},
        deadline,
        late=deadline is not None and deadline < today,
        narrowed=selectors.any_narrowed(selectors.usable_values(account, today)),
        methodology_due=selectors.unmet_methodology_deadline(account, today),
    )


def _standings(memory: Memory) -> list[_Standing]:
    accounts = list(Account.objects.of(memory.carrier).filter(retail=False))
    with read_together(accounts):
        return [_standing(account, account.today()) for account in accounts]


def _account(row: _Standing) -> str:
    own = " · some places have values of their own" if row.narrowed else ""
    return SafeString(f'{escape(row.number)}<span class="sub"><a href="{_history(row)}">History</a>{own}</span>')


def _percent(factor: Factor) -> Column:
    def cell(row: _Standing) -> str:
        if (percent := row.percents.get(factor)) is not None:
            return f"{percent}%"
        return SafeString(f'<span class="muted">{"none" if factor in row.percents else "not taken"}</span>')

    return Column(factor.label, lambda row: row.percents.get(factor), Kind.NUMBER, html=cell)


def _deadline(row: _Standing) -> str:
    return SafeString(('<span class="badge overdue">Overdue</span> ' if row.late else "") + short_date(row.deadline))


def _report_button(row: _Standing) -> str:
    unseen = f'<span class="unseen"> for {escape(row.number)}</span>'
    return SafeString(f'<a class="button" href="{_form(row)}">Report factors{unseen}</a>')


def _by_lateness(rows: Sequence[_Standing], wanted: str) -> list[_Standing]:
    return [row for row in rows if row.late == (wanted == "overdue")]


_COLUMNS = [
    Column("Account", "number", Kind.CODE, html=_account),
    *map(_percent, Factor),
    Column("Next deadline", "deadline", Kind.NUMBER, html=_deadline),
    Column("Methodology report due", "methodology_due", on_page=False),
]


@carrier_page
def factor_list(request: CarrierRequest) -> HttpResponseBase:
    for_carriers_only(request)
    if (prefix := asked_list(request, "values-", "audits-", "")) in ("audits-", ""):
        return audits_page(request) if prefix else reports_page(request)
    standings = remembered(request).recall(_standings)
    values = Listing(
        request,
        standings,
        title="Reported values",
        columns=[*_COLUMNS, *([actions(_report_button)] if Right.BILLING in request.membership.rights else [])],
        filters=[
            Search(["number"], "Account"),
            Choice("report", "Report", [("overdue", "Overdue"), ("in_time", "Not overdue")], _by_lateness),
        ],
        empty=("No accounts yet", "The billing office opens them."),
        prefix="values-",
    )
    unmet = [each for each in standings if each.methodology_due]
    context = {
        "section": "factors",
        "list": values,
        "any_account": bool(standings),
        "unmet": unmet[:MOST_NOTICES],
        "more_unmet": len(unmet[MOST_NOTICES:]),
        "tabs": factor_tabs(request, "factors"),
    }
    return values.download() or render(request, "pages/factor_list.html", context)
