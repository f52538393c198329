from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html

from billing.accounts.edge import acting
from billing.common.fields import DollarsField, ShortReasonForm
from billing.common.staff import (
    ReadOnlyInline,
    ServiceAdmin,
    admin_url,
    button,
    money_column,
    queue_filter,
    steps_table,
)
from billing.common.steps import loaded
from billing.invoices import corrections, exports, selectors
from billing.invoices.admin_approvals import HeldBillAdmin as HeldBillAdmin  # Importing registers these.
from billing.invoices.admin_runs import BillFailureAdmin as BillFailureAdmin
from billing.invoices.admin_runs import ScheduledAccountAdmin as ScheduledAccountAdmin
from billing.invoices.derivation import derive
from billing.invoices.formatting import period, quantity
from billing.invoices.models import Invoice, InvoiceActivity, InvoiceLine, LateAccrual
from billing.invoices.pdf import pdf_download
from tariffs.rules.money import as_dollars, format_money

_WAIVING = "The next bill gives back any that was billed. While the invoice is unpaid, more may accrue."


class CreditForm(ShortReasonForm):
    amount = DollarsField()
    billing_error = forms.BooleanField(
        required=False,
        initial=True,
        label="This corrects a billing error",
        help_text="Some tariffs then owe interest on what was overpaid. Clear it for goodwill or a write-off.",
    )

    field_order = ("amount",)


class WaiverForm(ShortReasonForm):
    amount = DollarsField(required=False, help_text="Blank for all that has accrued so far.")


class ActivityInline(ReadOnlyInline):
    model = InvoiceActivity
    verbose_name_plural = "payments and adjustments"
    fields = readonly_fields = ("day", "description", "amount")
    amount = money_column("cents", "amount")


class LineInline(ReadOnlyInline):
    model = InvoiceLine
    fk_name = "invoice"
    fields = readonly_fields = ("charge", "calls_of", "jurisdiction", "billed", "billed_rate", "section", "amount")
    amount = money_column("cents", "amount")

    def get_queryset(self, request: HttpRequest) -> QuerySet[InvoiceLine]:
        return super().get_queryset(request).select_related("group")

    def charge(self, line: InvoiceLine) -> str:
        return format_html('<a href="{}">{}</a>', admin_url(line), line)

    def calls_of(self, line: InvoiceLine) -> str:
        return f"{line.group}, {period(line.group)}" if line.group else ""

    @admin.display(description="quantity")
    def billed(self, line: InvoiceLine) -> str:
        return quantity(line)

    @admin.display(description="rate")
    def billed_rate(self, line: InvoiceLine) -> str:
        return line.rate


@admin.register(Invoice)
class InvoiceAdmin(ServiceAdmin[Invoice]):
    inlines = (ActivityInline, LineInline)
    list_display = ("number", "account_number", "carrier_name", "date", "due", "current_charges", "unpaid")
    list_filter = (
        queue_filter(overdue=("Overdue", lambda: selectors.overdue(Invoice.objects.all(), timezone.localdate()))),
        "company",
        "state",
    )
    search_fields = ("number", "account_number", "carrier_name")
    fields = readonly_fields = (
        "account", "carrier_name", "date", "due", "dispute_by", "illustrative", "previous_balance", "payments",
        "adjustments", "current_charges", "balance_due", "unpaid", "in_dispute", "approved_by",
    )  # fmt: skip
    previous_balance = money_column("previous_balance_cents", "amount of last bill")
    payments = money_column("payments_cents", "payments")
    adjustments = money_column("adjustments_cents", "adjustments")
    current_charges = money_column("current_charges_cents", "current charges")
    balance_due = money_column("balance_due_cents", "total due")
    unpaid = money_column("open_cents", "unpaid today")
    in_dispute = money_column("disputed_cents", "in dispute")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Invoice]:
        return selectors.with_balances(super().get_queryset(request))

    def approved_by(self, invoice: Invoice) -> str:
        return invoice.approval.approved_by if hasattr(invoice, "approval") else "-"

    @button("PDF")
    def pdf(self, request: HttpRequest, invoice: Invoice) -> FileResponse:
        return pdf_download(invoice)

    @button("CSV")
    def csv(self, request: HttpRequest, invoice: Invoice) -> StreamingHttpResponse:
        return exports.lines_download(invoice)

    @button("Record a payment", when=lambda invoice: invoice.open_cents > 0)
    def pay(self, request: HttpRequest, invoice: Any) -> HttpResponse:
        filled = {"account": invoice.account_id, "bill": invoice.number, "amount": as_dollars(invoice.open_cents)}
        return redirect(f"{reverse('admin:ledger_payment_add')}?{urlencode(filled)}")

    @button(
        "Credit this invoice",
        form=CreditForm,
        explanation="Takes effect now, and shows on the next bill as an adjustment.",
    )
    def credit(self, request: HttpRequest, invoice: Invoice, form: CreditForm) -> str:
        corrections.credit_invoice(invoice=invoice, **acting(request, invoice.account), **form.cleaned_data)
        return "The invoice is credited, and the carrier has been told."

    @button(
        "Waive its late charge",
        form=WaiverForm,
        when=lambda invoice: invoice.due < timezone.localdate(),
        explanation=_WAIVING,
    )
    def waive(self, request: HttpRequest, invoice: Invoice, form: WaiverForm) -> str:
        return _waive(request, invoice, form)


def _waive(request: HttpRequest, invoice: Invoice, form: WaiverForm) -> str:
    waiver = corrections.waive_late_charge(invoice=invoice, **acting(request, invoice.account), **form.cleaned_data)
    return f"{format_money(waiver.cents)} is waived, and the carrier has been told."


@admin.register(LateAccrual)
class LateAccrualAdmin(ServiceAdmin[LateAccrual]):
    list_display = ("__str__", "invoice__account_number", "as_of", "accrued", "unbilled")
    fields = readonly_fields = ("invoice", "as_of", "accrued", "unbilled", "working")
    list_select_related = ("invoice",)
    search_fields = ("invoice__number", "invoice__account_number", "invoice__carrier_name")
    accrued = money_column("accrued_cents", "accrued")
    unbilled = money_column("unbilled_cents", "for the next bill")

    def working(self, accrual: LateAccrual) -> str:
        return steps_table(loaded(accrual.steps))

    @button("Waive", form=WaiverForm, when=lambda accrual: accrual.accrued_cents, explanation=_WAIVING)
    def waive(self, request: HttpRequest, accrual: LateAccrual, form: WaiverForm) -> str:
        return _waive(request, accrual.invoice, form)


@admin.register(InvoiceLine)
class InvoiceLineAdmin(ServiceAdmin[InvoiceLine]):
    fields = readonly_fields = ("invoice", "kind", "jurisdiction", "amount", "derivation")
    amount = money_column("cents", "amount")

    def get_model_perms(self, request: HttpRequest) -> dict[str, bool]:
        return {}  # Reached from its invoice, and not listed on its own.

    def derivation(self, line: InvoiceLine) -> str:
        return steps_table(derive(line))

    @button("Download the calls", when=lambda line: line.group)
    def calls(self, request: HttpRequest, line: Any) -> StreamingHttpResponse:
        return exports.calls_download(line.group)
