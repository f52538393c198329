from typing import Any

from django.contrib import messages
from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from billing.accounts.edge import acting
from billing.accounts.models import Account
from billing.crosscheck import services
from billing.crosscheck.documents import study_download
from billing.crosscheck.forms import StudyForm, StudyReportForm
from billing.crosscheck.models import JobStatus, PiuStudy
from billing.factors.models import FactorReport
from billing.invoices.outlook import factor_outlook
from portal.memory.lists import TenantList
from portal.pages.base import (
    CarrierRequest,
    access_accounts,
    carried_out,
    carrier_page,
    changes_need,
    for_carriers_only,
    needs,
    own,
    posted,
    remembered,
)
from portal.pages.check_progress import without_result
from portal.pages.factor_effect import effect_context
from portal.pages.findings_list import findings_page
from portal.pages.list_accounts import account_choice
from portal.pages.listing import Choice, Column, Kind, Listing, Search, label_of, link_to
from portal.pages.tabs import factor_tabs
from portal.people.roles import Right
from tariffs.vocabulary import Factor, Traffic


def _about(study: PiuStudy) -> dict[str, Any]:
    return {
        "section": "factors",
        "title": f"PIU study of {study.account}, {study.quarter_name}",
        "crumb": ("PIU studies", reverse("piu-studies")),
        "job_url": reverse("piu-study", args=[study.pk]),
        "again_url": reverse("piu-study-new", args=[study.account_id]),
    }


_STUDIES = TenantList(PiuStudy, lambda studies: studies.select_related("account", "report"))


def _percent_column(traffic: Traffic) -> Column:
    factor = Factor.piu_for(traffic)
    return Column(f"{traffic.label} %", lambda study: study.percents.get(factor), Kind.NUMBER, sort=False)


@carrier_page
def study_list(request: CarrierRequest) -> HttpResponseBase:
    for_carriers_only(request)
    studies = Listing(
        request,
        _STUDIES.of(remembered(request)),
        title="PIU studies",
        columns=[
            Column("Study", str, Kind.CODE, link=link_to("piu-study"), note="name", sort="pk"),
            Column("Account", "account__number", Kind.CODE),
            Column("Quarter", "quarter_name", Kind.CODE, sort="quarter"),
            Column("Status", label_of("status", JobStatus.choices()), badge="status", sort="status"),
            *map(_percent_column, Traffic),
            Column("Reported", "report__received", link=link_to("factor-report", "report_id")),
        ],
        filters=[
            Search(["account__number", "name"], "Account or file"),
            account_choice(request, retail=False),
            Choice("status", "Status", JobStatus.choices()),
        ],
        empty=("No studies yet", "Send a quarter's call records, and we work out your PIU and fill in the report."),
    )
    context = {"section": "factors", "list": studies, "tabs": factor_tabs(request, "piu-studies")}
    return studies.download() or render(request, "pages/piu_study_list.html", context)


@carrier_page
@needs(Right.BILLING)
def choose_account(request: CarrierRequest) -> HttpResponseBase:
    accounts = Listing(
        request,
        access_accounts(request),
        title="Accounts",
        columns=[
            Column("Account", "number", Kind.CODE, link=link_to("piu-study-new")),
            Column("State", "state"),
            Column("CIC", "cic", explained="Carrier identification code"),
        ],
        filters=[Search(["number", "state", "cic"], "Account, state or CIC")],
        empty=("No accounts yet", ""),
    )
    context = {"section": "factors", "list": accounts}
    return accounts.download() or render(request, "pages/piu_study_choose.html", context)


@carrier_page
@needs(Right.BILLING)
def new_study(request: CarrierRequest, account_id: int) -> HttpResponse:
    account = own(request, Account, pk=account_id, retail=False)
    form = StudyForm(posted(request), request.FILES or None, account=account, today=account.today())

    def start() -> PiuStudy:
        return services.start_study(account=account, now=timezone.now(), by=str(request.user), **form.cleaned_data)

    if study := carried_out(form, start):
        return redirect("piu-study", study.pk)
    return render(request, "pages/piu_study_form.html", {"section": "factors", "account": account, "form": form})


@carrier_page
@changes_need(Right.BILLING)
def study_detail(request: CarrierRequest, piu_study_id: int) -> HttpResponse:
    study = own(request, PiuStudy, pk=piu_study_id)
    if waiting := without_result(request, study, _about(study)):
        return waiting
    account, found = study.account, {factor.value: percent for factor, percent in study.percents.items()}
    form = StudyReportForm(posted(request), initial=found)

    def send() -> FactorReport:
        basis = form.cleaned_data["basis"]
        return services.report_study(study=study, values=form.values(), basis=basis, **acting(request, account))

    if report := carried_out(form, send):
        messages.success(request, "Your factor report was received, with the study attached.")
        return redirect("factor-report", report.pk)
    context = {"study": study, "form": form, "left_out": [(kind, study.counts[kind]) for kind in study.kinds]}
    if not services.why_not_reportable(study) and Right.BILLING in request.membership.rights:
        outlooks = [each for each in factor_outlook(account, account.today()) if each.factor in form.fields]
        context["rows"] = [(each, form[each.factor.value]) for each in outlooks]
        context |= effect_context(account, {name: form[name].value() for name in form.fields})
    return render(request, "pages/piu_study.html", _about(study) | context)


@carrier_page
def study_findings(request: CarrierRequest, piu_study_id: int) -> HttpResponseBase:
    study = own(request, PiuStudy, pk=piu_study_id)
    return findings_page(request, study, _about(study))


@carrier_page
def study_summary(request: CarrierRequest, piu_study_id: int) -> FileResponse:
    return study_download(own(request, PiuStudy, pk=piu_study_id))
