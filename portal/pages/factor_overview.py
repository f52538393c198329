from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import render
from django.utils.html import format_html

from billing.accounts.models import Account
from billing.accounts.together import read_together
from billing.audits.models import Audit, AuditStatus
from billing.common.formatting import short_date
from billing.factors import selectors
from billing.factors.models import FactorReport, FactorValue, ReportSource
from billing.invoices.outlook import factor_outlook, reports_due
from portal.pages.base import CarrierRequest, access_accounts, carrier_page
from portal.pages.listing import Choice, Column, Kind, Listing, Search, date_range, label_of, link_to
from tariffs.vocabulary import Factor


@carrier_page
def factor_list(request: CarrierRequest) -> HttpResponseBase:
    accounts = list(access_accounts(request))
    by_account = Choice("account", "Account", [(each.number, each.number) for each in accounts], "account__number")
    reports, audits = _reports(request, by_account), _audits(request, by_account)
    if download := reports.download() or audits.download():
        return download
    with read_together(accounts):
        rows = [_standing(account) for account in accounts]
    context = {"section": "factors", "factors": list(Factor), "accounts": rows, "reports": reports, "audits": audits}
    return render(request, "pages/factor_list.html", context)


def _standing(account: Account) -> dict[str, Any]:
    today = account.today()
    outlooks = factor_outlook(account, today)
    by_factor = {outlook.factor: outlook for outlook in outlooks}
    deadline = None if account.closed else min((due.day for due in reports_due(account, outlooks, today)), default=None)
    return {
        "account": account,
        "outlooks": [(factor, by_factor.get(factor)) for factor in Factor],
        "deadline": deadline,
        "late": deadline is not None and deadline < today,
        "narrowed": selectors.any_narrowed(selectors.usable_values(account, today)),
        "methodology_due": selectors.unmet_methodology_deadline(account, today),
    }


def _value(report: FactorReport, factor: Factor) -> FactorValue | None:
    return next((value for value in report.values.all() if value.factor == factor), None)


def _factor_columns(factor: Factor) -> list[Column]:
    def cell(report: FactorReport) -> str:
        if (value := _value(report, factor)) is None:
            return "–"
        late = format_html('<span class="badge disputed">{}</span> ', "Late") if value.late else ""
        since = f"from {short_date(value.in_force_from)}" if value.in_force_from else "set aside"
        return format_html('{}{}%<span class="sub">{}</span>', late, value.percent, since)

    def part(name: str) -> Any:
        return lambda report: getattr(_value(report, factor), name, None)

    return [
        Column(factor.label, part("percent"), Kind.NUMBER, html=cell),
        Column(f"{factor.label} in force from", part("in_force_from"), on_page=False),
    ]


def _reports(request: CarrierRequest, by_account: Choice) -> Listing:
    def about(report: FactorReport) -> str:
        scope = report.scope[:1].upper() + report.scope[1:]
        return f"{scope} By audit".strip() if report.source == ReportSource.AUDIT else scope

    reports = FactorReport.objects.of(request.carrier).select_related("account", "office")
    return Listing(
        request,
        reports.prefetch_related("values__rulings"),
        title="Factor reports",
        columns=[
            Column("Received", "received", link=link_to("factor-report")),
            Column("Account", "account__number", Kind.CODE, note=about),
            Column("Only for", "scope", sort=False, on_page=False),
            Column("Source", label_of("source", ReportSource.choices()), on_page=False),
            *(column for factor in Factor for column in _factor_columns(factor)),
        ],
        filters=[
            Search(["account__number", "office__clli", "lata", "basis", "submitted_by"], "Account, office or basis"),
            by_account,
            Choice("source", "Source", ReportSource.choices()),
            *date_range("received", "Received"),
        ],
        empty=(
            "No reports yet",
            "Until you report, bills use a measured or default PIU. "
            "Your first report counts from the day after we receive it.",
        ),
    )


def _audits(request: CarrierRequest, by_account: Choice) -> Listing:
    audits: QuerySet[Audit] = Audit.objects.of(request.carrier).select_related("account")
    return Listing(
        request,
        audits,
        title="Audits",
        prefix="audits-",
        columns=[
            Column("Audit", str, Kind.CODE, sort="pk", link=link_to("audit")),
            Column("Account", "account__number", Kind.CODE),
            Column(
                "Bills",
                lambda each: f"{each.first_month:%b %Y} to {each.last_month:%b %Y}",
                Kind.CODE,
                sort="first_month",
            ),
            Column("Records due", "records_due"),
            Column("Status", label_of("status", AuditStatus.choices()), sort="status", badge="status"),
        ],
        filters=[
            Search(["account__number", "subject", "finding"], "Account or finding"),
            by_account,
            Choice("status", "Status", AuditStatus.choices()),
        ],
        per_page=10,
    )
