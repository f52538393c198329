"""The lists of a carrier's factor reports and of its audits."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import render
from django.utils.safestring import SafeString

from billing.audits.models import Audit, AuditStatus
from billing.common.children import Children
from billing.common.formatting import short_date
from billing.factors.models import FactorReport, FactorValue, ReportSource
from portal.memory.lists import TenantList
from portal.pages.base import CarrierRequest, carrier_page, for_carriers_only, remembered
from portal.pages.list_accounts import account_choice
from portal.pages.listing import Choice, Column, Kind, Listing, Search, date_range, label_of, link_to
from portal.pages.tabs import factor_tabs
from tariffs.vocabulary import Factor

_REPORTS = TenantList(
    FactorReport,
    lambda reports: reports.select_related("account", "office").only(
        "received", "source", "lata", "account__number", "office__clli"
    ),
)
_AUDITS = TenantList(Audit, lambda audits: audits.select_related("account"))
_VALUES = Children(FactorReport, "values", Children(FactorValue, "rulings"))


def _shown(request: CarrierRequest, route: str, listing: Listing, about: str) -> HttpResponseBase:
    for_carriers_only(request)
    context = {"section": "factors", "list": listing, "about": about, "tabs": factor_tabs(request, route)}
    return listing.download() or render(request, "pages/tabbed_list.html", context)


def reports_page(request: CarrierRequest) -> HttpResponseBase:
    about = "Every report that we have received, and when its values took effect."
    return _shown(request, "factor-reports", _reports(request), about)


def audits_page(request: CarrierRequest) -> HttpResponseBase:
    return _shown(request, "audits", _audits(request), "Checks of reported factors against the records behind them.")


report_list, audit_list = carrier_page(reports_page), carrier_page(audits_page)


def _with_values(page: Iterable[FactorReport]) -> list[Any]:
    reports = _VALUES.attached(page)
    for report in reports:
        report.by_factor = {value.factor: value for value in report.values.all()}
    return reports


def _factor_columns(factor: Factor) -> list[Column]:
    def cell(report: Any) -> str:
        if (value := report.by_factor.get(factor)) is None:
            return "–"
        late = '<span class="badge disputed">Late</span> ' if value.late else ""
        since = f"from {short_date(start)}" if (start := value.in_force_from) else "set aside"
        return SafeString(f'{late}{value.percent:d}%<span class="sub">{since}</span>')

    def part(name: str) -> Any:
        return lambda report: getattr(report.by_factor.get(factor), name, None)

    return [
        Column(factor.label, part("percent"), Kind.NUMBER, html=cell),
        Column(f"{factor.label} in force from", part("in_force_from"), on_page=False),
    ]


def _reports(request: CarrierRequest) -> Listing:
    def about(report: FactorReport) -> str:
        scope = report.scope[:1].upper() + report.scope[1:]
        return f"{scope} By audit".strip() if report.source == ReportSource.AUDIT else scope

    return Listing(
        request,
        _REPORTS.of(remembered(request)),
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
            account_choice(request, retail=False),
            Choice("source", "Source", ReportSource.choices()),
            *date_range("received", "Received"),
        ],
        empty=(
            "No reports yet",
            "Until you report, bills use a measured or default PIU. "
            "Your first report counts from the day after we receive it.",
        ),
        prepare=_with_values,
    )


def _audits(request: CarrierRequest) -> Listing:
    return Listing(
        request,
        _AUDITS.of(remembered(request)),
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
            account_choice(request, retail=False),
            Choice("status", "Status", AuditStatus.choices()),
        ],
        empty=("No audits", "An audit appears here when you or the company asks for one."),
    )
