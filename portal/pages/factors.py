from datetime import date

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import redirect, render

from billing.accounts.edge import acting
from billing.accounts.models import Account
from billing.audits.chart import piu_charts
from billing.audits.history import piu_history
from billing.audits.models import FactorFlag, Subject, audit_terms
from billing.common.call_detail import attached_file_download
from billing.factors import selectors, services
from billing.factors.forms import FactorsForm, MethodologyForm, StudiesForm
from billing.factors.models import FactorReport, Study
from billing.invoices.outlook import FactorOutlook, factor_outlook, next_report_day
from portal.pages.base import CarrierRequest, carried_out, carrier_page, changes_need, needs, own, posted
from portal.pages.factor_effect import effect_context
from portal.pages.factor_overview import factor_list as factor_list  # Also importable from here.
from portal.people.roles import Right
from tariffs.rules.calendar import ONE_DAY, add_months, quarter_of
from tariffs.vocabulary import Factor


@carrier_page
@changes_need(Right.BILLING)
def factor_report(request: CarrierRequest, report_id: int) -> HttpResponse:
    report = own(request, FactorReport, pk=report_id)
    form = StudiesForm(posted(request), request.FILES or None)
    if carried_out(form, lambda: services.attach_studies(report=report, **form.cleaned_data)):
        messages.success(request, "The study is attached.")
        return redirect("factor-report", report.pk)
    flags = FactorFlag.objects.of(request.carrier).filter(value__report=report)
    return render(
        request, "pages/factor_report.html", {"section": "factors", "report": report, "form": form, "flags": flags}
    )


@carrier_page
def study(request: CarrierRequest, study_id: int) -> FileResponse:
    kept = own(request, Study, pk=study_id)
    return attached_file_download(kept)


@carrier_page
def piu_history_page(request: CarrierRequest, account_id: int) -> HttpResponse:
    account = own(request, Account, pk=account_id)
    today = account.today()
    context = {
        "section": "factors",
        "account": account,
        "charts": piu_charts(piu_history(account, today)),
        "flags": FactorFlag.objects.of(request.carrier)
        .filter(value__report__account=account)
        .select_related("value")
        .order_by("-pk"),
        "pvu_b": account.company.pvu_b_on(today) if account.access_tariff.pvu else None,
        "pvu_b_values": account.company.pvu_b_values.all(),
        "offers_audit": audit_terms(account, Subject.PVU, today),
    }
    return render(request, "pages/piu_history.html", context)


def _deadline_after_this_one(account: Account, outlooks: list[FactorOutlook], today: date) -> date | None:
    """Only once this quarter's report is in."""
    day, reported = next_report_day(account, outlooks, today), any(each.reported_this_quarter for each in outlooks)
    return day if reported and day and quarter_of(day) > quarter_of(today) else None


@carrier_page
@needs(Right.BILLING)
def new_factor_report(request: CarrierRequest, account_id: int) -> HttpResponse:
    account = own(request, Account, pk=account_id)
    today = account.today()
    # A preview, like a link that fills the form in, shows the values and files nothing.
    previewing = "preview" in request.POST
    typed = request.POST if request.method == "POST" else request.GET
    initial = {name: typed[name] for name in (*Factor, "basis") if name in typed}
    form = (
        FactorsForm(initial=initial)
        if previewing
        else FactorsForm(posted(request), request.FILES or None, initial=initial)
    )

    def send() -> FactorReport:
        support = {name: form.cleaned_data[name] for name in ("basis", "studies")}
        return services.report_factors(account=account, values=form.values(), **support, **acting(request, account))

    if report := carried_out(form, send):
        messages.success(request, "Your factor report was received.")
        return redirect("factor-report", report.pk)
    outlooks = factor_outlook(account, today)
    context = {
        "section": "factors",
        "account": account,
        "form": form,
        "rows": [(outlook, form[outlook.factor.value]) for outlook in outlooks],
        "any_late": any(outlook.timing.late for outlook in outlooks),
        "next_deadline": _deadline_after_this_one(account, outlooks, today),
        "period": (add_months(quarter_of(today), -3), quarter_of(today) - ONE_DAY),
        "in_default": selectors.in_methodology_default(account, outlooks[0].first_bill),
        "files_dropped": previewing and bool(request.FILES),
        **effect_context(account, {factor: typed.get(factor) for factor in Factor}),
    }
    return render(request, "pages/factor_form.html", context)


@carrier_page
@needs(Right.BILLING)
def new_methodology_report(request: CarrierRequest, account_id: int) -> HttpResponse:
    account = own(request, Account, pk=account_id)
    if account.access_tariff.methodology is None:
        raise Http404
    today = account.today()
    form = MethodologyForm(posted(request))
    if carried_out(
        form, lambda: services.report_methodology(account=account, **acting(request, account), **form.cleaned_data)
    ):
        messages.success(request, f"Your methodology report for account {account} was received.")
        return redirect("factors")
    context = {
        "section": "factors",
        "account": account,
        "form": form,
        "terms": account.access_tariff.methodology.on(today),
        "due": selectors.unmet_methodology_deadline(account, today),
    }
    return render(request, "pages/methodology_form.html", context)
