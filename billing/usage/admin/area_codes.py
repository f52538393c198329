from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest

from billing.common.staff import ServiceAdmin
from billing.common.tables.cells import MOST_SHEET_BYTES
from billing.common.uploads import on_local_disk, upload_field
from billing.usage.area_codes import load_numbering
from billing.usage.exchanges import load_exchanges
from billing.usage.models import AreaCode, Exchange
from billing.usage.numbering import ELSEWHERE


class ReportForm(forms.Form):
    file = upload_field("NANPA's area-code (NPA) report", MOST_SHEET_BYTES)


@admin.register(AreaCode)
class AreaCodeAdmin(ServiceAdmin[AreaCode]):
    add_form = ReportForm
    add_title = "Load area codes"
    list_display = fields = readonly_fields = ("code", "place", "report_date")
    search_fields = ("code", "region")

    def place(self, area_code: AreaCode) -> str:
        return {"": "None: not geographic, or not in service", ELSEWHERE: "Abroad"}.get(
            area_code.region, area_code.region
        )

    def add(self, request: HttpRequest, form: ReportForm) -> None:
        with on_local_disk(form.cleaned_data["file"]) as path:
            messages.success(request, str(load_numbering(path=path)))


class ExchangesForm(forms.Form):
    file = upload_field("A table with the columns prefix and lata", MOST_SHEET_BYTES)


@admin.register(Exchange)
class ExchangeAdmin(ServiceAdmin[Exchange]):
    add_form = ExchangesForm
    add_title = "Load LATAs"
    list_display = search_fields = ("prefix", "lata")

    def add(self, request: HttpRequest, form: ExchangesForm) -> None:
        loaded = load_exchanges(upload=form.cleaned_data["file"])
        messages.success(request, f"Loaded {loaded:,} prefixes. They count for calls imported from now on.")
