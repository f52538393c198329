from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest
from django.utils import timezone
from django.utils.html import format_html, format_html_join

from billing.accounts.edge import acting
from billing.accounts.models import Account, Company
from billing.banking import services
from billing.banking.models import BankFile, BankRow, RowStatus
from billing.common.fields import DayField, DollarsField, InternalReasonForm
from billing.common.staff import RecordForm, ServiceAdmin, admin_link, button, changelist_url, money_column
from billing.common.uploads import on_local_disk, upload_field
from billing.ledger.forms import InvoiceNumberField
from tariffs.rules.money import as_dollars


class BankFileForm(forms.Form):
    company = forms.ModelChoiceField(Company.objects.all(), empty_label=None, help_text="Whose bank account this is.")
    file = upload_field("BAI2, or CSV or .xlsx with date and amount columns", services.MOST_BYTES)


class PostingForm(RecordForm):
    account = forms.ModelChoiceField(Account.objects.all())
    bill = InvoiceNumberField(required=False, help_text="If the payment is for one. The rest goes to the oldest bills.")
    amount = DollarsField(help_text="Less than the whole, to split a transfer among accounts.")
    received = DayField(required=False, help_text="Blank for the bank's date.")
    is_another = forms.BooleanField(
        required=False, label="This is a separate payment", help_text="Though the account has one just like it."
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["amount"] = as_dollars(self.record.unposted_cents)
        self.facts = [
            ("Received", self.record.received),
            ("Bank's text", self.record.text),
            ("Why it waits", self.record.reason),
        ]


@admin.register(BankFile)
class BankFileAdmin(ServiceAdmin[BankFile]):
    add_form = BankFileForm
    add_title = "Import a bank file"
    list_display = ("name", "company", "imported", "transactions")
    fields = readonly_fields = (*list_display, "warnings", "imported_by")

    def transactions(self, file: BankFile) -> str:
        return format_html(
            '<a href="{}?file__id__exact={}">{}</a>', changelist_url(BankRow), file.pk, services.counts(file)
        )

    def add(self, request: HttpRequest, form: BankFileForm) -> BankFile:
        upload, company = form.cleaned_data["file"], form.cleaned_data["company"]
        with on_local_disk(upload) as path:
            file = services.import_bank_file(
                company=company, path=path, name=upload.name, today=timezone.localdate(), by=str(request.user)
            )
        messages.success(request, f"Imported {file}: {services.counts(file)}.")
        return file


@admin.register(BankRow)
class BankRowAdmin(ServiceAdmin[BankRow]):
    list_display = ("__str__", "received", "reference", "text", "status", "reason")
    fields = readonly_fields = (
        "file",
        "line",
        "received",
        "amount",
        "method",
        "reference",
        "text",
        "status",
        "reason",
        "posted_as",
        "handled_by",
    )
    list_filter = ("status",)
    list_select_related = ("file",)
    search_fields = ("reference", "text")
    amount = money_column("cents", "amount")

    def posted_as(self, row: BankRow) -> str:
        return format_html_join("", "{}<br>", ((admin_link(payment),) for payment in row.payments.all())) or "-"

    @button("Post to an account", form=PostingForm, when=services.can_be_posted)
    def post(self, request: HttpRequest, row: BankRow, form: PostingForm) -> str:
        payment = services.post_row(row=row, **acting(request, form.cleaned_data["account"]), **form.cleaned_data)
        return f"{payment} is recorded."

    @button(
        "Dismiss",
        form=InternalReasonForm,
        when=lambda row: row.status == RowStatus.WAITING,
        explanation="For money that is not a carrier's payment, or that is already recorded.",
    )
    def dismiss(self, request: HttpRequest, row: BankRow, form: InternalReasonForm) -> str:
        services.dismiss_row(row=row, by=str(request.user), **form.cleaned_data)
        return "The transaction is off the queue."
