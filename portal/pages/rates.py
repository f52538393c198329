"""The rates and terms that bind an account, as of any day."""

from dataclasses import replace
from urllib.parse import urlencode

from django import forms
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse

from billing.accounts.models import Account
from billing.common.catalog import catalog
from billing.common.fields import DayField
from billing.contracts.binding import binding_on
from billing.invoices.citing import cited_entry
from billing.invoices.models import InvoiceLine
from portal.pages.base import CarrierRequest, carrier_page, own
from portal.pages.list_accounts import account_switch, chosen_account
from portal.pages.listing import Column, Listing, Search
from tariffs.vocabulary import Jurisdiction


class AsOfForm(forms.Form):
    date = DayField(label="As of")


@carrier_page
def first_rates(request: CarrierRequest) -> HttpResponse:
    account, form = chosen_account(request), AsOfForm(request.GET)
    if account is None:
        return redirect("home")
    as_of = f"?date={form.cleaned_data['date']}" if form.is_valid() else ""
    return redirect(reverse("rates", args=[account.pk]) + as_of)


@carrier_page
def account_rates(request: CarrierRequest, account_id: int) -> HttpResponseBase:
    account = own(request, Account, pk=account_id)
    form = AsOfForm({"date": request.GET.get("date") or account.today()})
    day = form.cleaned_data["date"] if form.is_valid() else account.today()
    code = request.GET.get("interstate", "").replace("\0", "")
    lines = InvoiceLine.objects.of(request.carrier).filter(invoice__account=account, tariff_code=code)
    # Only one that this account has been billed under.
    earlier = code and lines.filter(jurisdiction__in=(Jurisdiction.INTERSTATE, Jurisdiction.VOIP)).exists()
    bindings = binding_on(account, day, interstate=catalog().get(code) if earlier else None)
    entries = Listing(
        request,
        [vars(entry) | {"tariff": each.tariff} for each in bindings for entry in each.entries],
        title="Rates and terms",
        columns=[
            Column("Account", lambda _: account.number),
            Column("As of", lambda _: day),
            Column("Tariff", "tariff__name"),
            Column("Illustrative", "tariff__illustrative"),
            Column("Heading", "heading"),
            Column("What", "name"),
            Column("Price or terms", "words"),
            Column("Section", "section"),
        ],
        filters=[Search(["heading", "name", "words", "section"], "Charge, term or section")],
        keep={"date": day, "interstate": code if earlier else ""},
    )
    found = {(row["tariff"].code, row["key"]) for row in entries.rows}
    context = {
        "section": "rates",
        "account": account,
        "switch": account_switch(request, "rates", account),
        "area": account.retail and account.retail_tariff.area(account.territory),
        "form": form,
        "day": day,
        "list": entries,
        "interstate": code if earlier else "",
        "bindings": [
            replace(each, entries=[entry for entry in each.entries if (each.tariff.code, entry.key) in found])
            for each in bindings
        ],
    }
    return entries.download() or render(request, "pages/rates.html", context)


@carrier_page
def line_rate(request: CarrierRequest, invoice_id: int, number: int) -> HttpResponse:
    line = own(request, InvoiceLine, invoice=invoice_id, number=number)
    account, (key, day) = line.invoice.account, cited_entry(line)
    code = account.tariff_code if key.startswith("terms-") else line.tariff_code or account.tariff_code
    query = {"date": str(day)} | (
        {} if code in (account.tariff_code, account.interstate_tariff_code) else {"interstate": code}
    )
    return redirect(f"{reverse('rates', args=[account.pk])}?{urlencode(query)}#{code}-{key}")
