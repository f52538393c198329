"""One form, or one spreadsheet, for the factors of all of a carrier's accounts."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from billing.accounts.models import Account
from billing.accounts.together import read_together
from billing.common.refusals import RefusedError
from billing.common.steps import counted
from billing.factors import selectors, services, spreadsheet
from billing.factors.forms import BasisForm, RowForm, SheetForm
from billing.factors.models import FactorReport
from billing.factors.selectors import Scope
from billing.invoices.outlook import factor_outlook
from billing.invoices.schedule import first_bill_from
from portal.pages.base import CarrierRequest, access_accounts, carried_out, carrier_page, needs, posted
from portal.people.roles import Right
from tariffs.rules.factors import values_in_force
from tariffs.vocabulary import Factor


def _received(request: CarrierRequest, reports: list[FactorReport]) -> HttpResponse:
    messages.success(request, f"We received {counted(len(reports), 'report')}. Each value's first day is listed below.")
    return redirect("factors")


def _block(request: CarrierRequest, account: Account) -> dict[str, Any]:
    today = account.today()
    next_bill = first_bill_from(account, today, today=today)
    values, rows = selectors.usable_values(account, today), []
    for scope in (Scope(), *selectors.narrow_scopes(account, today)):
        form = RowForm(posted(request), account=account, scope=scope)
        now = values_in_force(values, next_bill, lata=scope.lata, end_office=scope.office.clli if scope.office else "")
        own = {factor: each for factor, each in now.items() if not scope or each.lata or each.end_office}
        rows.append(
            {
                "form": form,
                "cells": list(zip(form.cells(), map(own.get, Factor), strict=True)),
                "in_use": bool(own) or (form.has_changed() and form.is_bound),
            }
        )
    outlooks = {outlook.factor: outlook for outlook in factor_outlook(account, today)}
    return {
        "account": account,
        "tariff": account.tariff,
        "rows": rows,
        "narrowed": any(row["in_use"] for row in rows[1:]),
        "outlooks": [outlooks.get(factor) for factor in Factor],
    }


@carrier_page
@needs(Right.BILLING)
def report_all(request: CarrierRequest) -> HttpResponse:
    accounts = list(access_accounts(request).filter(closed=None))
    with read_together(accounts):
        blocks = [_block(request, account) for account in accounts]
    forms = [row["form"] for block in blocks for row in block["rows"]]
    form = BasisForm(posted(request), request.FILES or None)

    def send() -> list[FactorReport]:
        if not all(each.is_valid() for each in forms):
            raise RefusedError("Nothing was sent. Correct what is marked below.")
        rows = [each.row(form.cleaned_data["basis"]) for each in forms if each.values()]
        return services.report_many(
            rows=rows, studies=form.cleaned_data["studies"], now=timezone.now(), by=str(request.user)
        )

    if reports := carried_out(form, send):
        return _received(request, reports)
    return render(
        request,
        "pages/factor_grid.html",
        {"section": "factors", "blocks": blocks, "form": form, "factors": list(Factor)},
    )


@carrier_page
@needs(Right.BILLING)
def upload_sheet(request: CarrierRequest) -> HttpResponse:
    access_accounts(request)
    form = SheetForm(posted(request), request.FILES or None)

    def send() -> list[FactorReport]:
        upload, studies = form.cleaned_data["file"], form.cleaned_data["studies"]
        return spreadsheet.report_from_sheet(
            carrier=request.carrier, upload=upload, studies=studies, now=timezone.now(), by=str(request.user)
        )

    if reports := carried_out(form, send):
        return _received(request, reports)
    return render(request, "pages/factor_sheet.html", {"section": "factors", "form": form})


@carrier_page
def blank_sheet(request: CarrierRequest) -> StreamingHttpResponse:
    access_accounts(request)
    return spreadsheet.blank_download(request.carrier)
