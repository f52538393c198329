from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path
from django.utils import timezone

from billing.accounts import office_sheet, services
from billing.accounts.models import Account, Carrier, Company, CompanyPvu, DepositRate, Office, Tax
from billing.common.catalog import catalog
from billing.common.fields import DayField, LongTextField
from billing.common.staff import FormPages, ServiceAdmin
from billing.common.tables.cells import MOST_SHEET_BYTES
from billing.common.uploads import upload_field
from tariffs.schema import InterstateTariff, RetailTariff, StateTariff, Supplement, Tariff


def _has_any(record: Model | None, *relations: str) -> bool:
    return record is not None and any(getattr(record, relation).exists() for relation in relations)


class DepositRateInline(admin.TabularInline[DepositRate, Company]):
    model = DepositRate
    extra = 0


class TaxInline(admin.TabularInline[Tax, Account]):
    model = Tax
    extra = 0


@admin.register(Company)
class CompanyAdmin(admin.ModelAdmin[Company]):
    inlines = (DepositRateInline,)
    list_display = ("name", "ocn", "invoice_prefix", "pvu_b_today")

    @admin.display(description="PVU-B today")
    def pvu_b_today(self, company: Company) -> int:
        return company.pvu_b_on(timezone.localdate())

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        # Otherwise the scheduled run could issue a bill while the company is half set up.
        return {"approves_bills": True} | super().get_changeform_initial_data(request)

    def get_readonly_fields(self, request: HttpRequest, obj: Company | None = None) -> tuple[str, ...]:
        return ("invoice_prefix",) if _has_any(obj, "invoices") else ()


class CompanyPvuForm(forms.Form):
    company = forms.ModelChoiceField(Company.objects.all())
    percent = forms.IntegerField(label="PVU-B", min_value=0, max_value=100)
    start = DayField(label="For bills dated from")
    basis = LongTextField(required=False, max_length=2000, help_text="The study that it comes from.")


@admin.register(CompanyPvu)
class CompanyPvuAdmin(ServiceAdmin[CompanyPvu]):
    add_form = CompanyPvuForm
    add_title = "Set the PVU-B from a date"
    list_display = ("company", "start", "percent", "entered_by")

    def add(self, request: HttpRequest, form: CompanyPvuForm) -> CompanyPvu:
        return services.set_company_pvu(today=timezone.localdate(), by=str(request.user), **form.cleaned_data)


@admin.register(Carrier)
class CarrierAdmin(admin.ModelAdmin[Carrier]):
    list_display = ("name", "acna", "billing_email")
    search_fields = ("name", "acna")


class PrefixesField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return " ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return str(super().clean(value)).replace(",", " ").replace("-", "").split()


class OfficeForm(forms.ModelForm[Office]):
    prefixes = PrefixesField(label="NPA-NXX prefixes", required=False, help_text="Such as 215555, separated by spaces.")


class OfficeSheetForm(forms.Form):
    company = forms.ModelChoiceField(Company.objects.all(), empty_label=None)
    file = upload_field("CSV or .xlsx", MOST_SHEET_BYTES)


@admin.register(Office)
class OfficeAdmin(FormPages[Office]):
    form = OfficeForm
    list_display = ("clli", "company", "state", "lata", "v", "h", "tandem", "host", "territory", "billing_percent")
    list_filter = ("company", "state")
    list_select_related = ("company", "tandem", "host")
    search_fields = ("clli",)

    def get_readonly_fields(self, request: HttpRequest, obj: Office | None = None) -> tuple[str, ...]:
        return office_sheet.FIXED_BY_CALLS if _has_any(obj, "daily_totals") else ()

    def save_model(self, request: HttpRequest, obj: Office, form: Any, change: bool) -> None:
        services.save_office(office=obj)

    def get_urls(self) -> list[URLPattern]:
        return [path("load/", self.admin_site.admin_view(self._load), name="accounts_office_load"), *super().get_urls()]

    def _load(self, request: HttpRequest) -> HttpResponse:
        if not (self.has_add_permission(request) and self.has_change_permission(request)):
            raise PermissionDenied

        def save(form: OfficeSheetForm) -> None:
            loaded = office_sheet.load_offices(company=form.cleaned_data["company"], upload=form.cleaned_data["file"])
            self.message_user(request, str(loaded))

        explanation = (
            f"The columns are {', '.join(office_sheet.COLUMNS.required)}, and any of "
            f"{', '.join(office_sheet.COLUMNS.optional)}. A blank cell leaves an office's value as it is."
        )
        return self.form_page(request, "Load offices", OfficeSheetForm, save, explanation=explanation)


def tariff_choices(kind: type[Tariff]) -> list[tuple[str, str]]:
    return [(tariff.code, f"{tariff.code}: {tariff.name}") for tariff in catalog().valid() if isinstance(tariff, kind)]


def _option_choices() -> list[tuple[str, str]]:
    elements = [(tariff, element) for tariff in catalog().valid() for element in tariff.usage.values()]
    return sorted({each.option: f"{each.name} ({tariff.code})" for tariff, each in elements if each.option}.items())


def _territory_choices() -> list[tuple[str, str]]:
    retail = (tariff for tariff in catalog().valid() if isinstance(tariff, RetailTariff))
    return sorted({code: area.name for tariff in retail for code, area in tariff.areas.items()}.items())


class AccountForm(forms.ModelForm[Account]):
    tariff_code = forms.ChoiceField(
        label="State tariff", choices=lambda: [("", "---------"), *tariff_choices(StateTariff)]
    )
    supplement_code = forms.ChoiceField(
        label="Supplement", required=False, choices=lambda: [("", "None"), *tariff_choices(Supplement)]
    )
    territory = forms.ChoiceField(required=False, choices=lambda: [("", "---------"), *_territory_choices()])
    interstate_tariff_code = forms.ChoiceField(
        label="Interstate tariff", choices=lambda: tariff_choices(InterstateTariff)
    )
    opened = DayField(
        help_text=(
            "The first bill comes on the first bill day after this. "
            "For an account from another system, give the date of its last bill there."
        )
    )
    options = forms.MultipleChoiceField(choices=_option_choices, required=False, widget=forms.CheckboxSelectMultiple)

    def add_error(self, field: str | None, error: Any) -> None:
        # The model can fault a field that is read-only here, and Django has nowhere to show that.
        for name, errors in getattr(error, "error_dict", {field: error}).items():
            super().add_error(name if name in self.fields else None, errors)


@admin.register(Account)
class AccountAdmin(admin.ModelAdmin[Account]):
    form = AccountForm
    inlines = (TaxInline,)
    fieldsets = (
        (None, {"fields": ["company", "carrier", "number", "tariff_code", "opened", "bill_day", "state_government"]}),
        (
            "For a carrier",
            {
                "fields": [
                    "cic",
                    "interstate_tariff_code",
                    "supplement_code",
                    "serving_wire_center",
                    "options",
                    "facility_piu",
                ]
            },
        ),
        ("For a retail customer", {"fields": ["territory", "exchange", "rate_group"]}),
    )
    list_display = ("number", "carrier", "company", "cic", "tariff_code", "bill_day", "opened", "closed")
    list_filter = ("company", "state")
    list_select_related = ("carrier", "company")
    search_fields = ("number", "carrier__name", "cic")

    def get_readonly_fields(self, request: HttpRequest, obj: Account | None = None) -> tuple[str, ...]:
        # Changing these would hand one carrier's history to another, or put it under terms that it never had.
        history = ("usage_lots", "entries", "invoices", "factor_reports", "orders", "services", "pending_charges")
        if obj is None or not _has_any(obj, *history):
            return ()
        once_set = (name for name in ("cic", "rate_group") if getattr(obj, name))
        # Calls and opening balances come before the first bill, which is when a wrong opening date shows.
        dated = ("cycles", "payments", "factor_reports", "orders", "services", "pending_charges")
        opened = ("opened",) if _has_any(obj, *dated) else ()
        return ("company", "carrier", "number", "tariff_code", *opened, "territory", *once_set)

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        filed = [
            each.code for each in catalog().valid() if isinstance(each, InterstateTariff) and not each.illustrative
        ]
        offered: dict[str, list[Any]] = {"interstate_tariff_code": filed, "company": list(Company.objects.all()[:2])}
        only = {name: choices[0] for name, choices in offered.items() if len(choices) == 1}
        return only | super().get_changeform_initial_data(request)

    def save_model(self, request: HttpRequest, obj: Account, form: Any, change: bool) -> None:
        services.save_account(account=obj)
