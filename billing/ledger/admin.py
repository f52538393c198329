from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest

from billing.accounts.models import Account
from billing.common.fields import DayField, DollarsField, ShortReasonForm
from billing.common.staff import ReadOnlyInline, ServiceAdmin, button, money_column
from billing.ledger import services
from billing.ledger.models import Entry, OpenItem, Payment, PaymentMethod


class InvoiceNumberField(forms.ModelChoiceField[OpenItem]):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            OpenItem.objects.all(),
            to_field_name="number",
            widget=forms.TextInput,
            error_messages={"invalid_choice": "There is no invoice with this number."},
            **options,
        )

    def to_python(self, value: Any) -> OpenItem | None:
        return super().to_python(value.strip().upper() if value else value)


class PaymentForm(forms.Form):
    account = forms.ModelChoiceField(Account.objects.all())
    bill = InvoiceNumberField(
        label="Invoice number", required=False, help_text="If the payment names one. The rest goes to the oldest bills."
    )
    amount = DollarsField()
    received = DayField(required=False, help_text="Blank for today.")
    method = forms.ChoiceField(choices=PaymentMethod.choices())
    reference = forms.CharField(max_length=60, required=False, help_text="The check number or the bank's reference.")


class EntryInline(ReadOnlyInline):
    model = Entry
    fields = readonly_fields = ("day", "kind", "bill", "debit", "credit", "amount")
    amount = money_column("cents", "amount")


@admin.register(Payment)
class PaymentAdmin(ServiceAdmin[Payment]):
    add_form = PaymentForm
    add_title = "Record a payment"
    inlines = (EntryInline,)
    list_display = ("received", "account", "amount", "method", "reference", "named_bill", "stands")
    fields = readonly_fields = ("account", "amount", "received", *list_display[3:], "entered", "entered_by")
    list_select_related = ("account", "named_bill", "reversal")
    search_fields = ("account__number", "account__carrier__name", "reference")
    amount = money_column("cents", "amount")

    @admin.display(boolean=True)
    def stands(self, payment: Payment) -> bool:
        return payment.stands

    def add(self, request: HttpRequest, form: PaymentForm) -> Payment:
        today = form.cleaned_data["account"].today()
        payment = services.record_payment(today=today, by=str(request.user), **form.cleaned_data)
        messages.success(request, f"{payment} is recorded.")
        return payment

    @button(
        "Reverse",
        form=ShortReasonForm,
        when=lambda payment: payment.stands,
        explanation="For a payment entered by mistake. The bills that it paid become open again.",
    )
    def reverse(self, request: HttpRequest, payment: Payment, form: ShortReasonForm) -> str:
        today = payment.account.today()
        services.reverse_payment(payment=payment, today=today, by=str(request.user), **form.cleaned_data)
        return "The payment is reversed."


@admin.register(Entry)
class EntryAdmin(ServiceAdmin[Entry]):
    list_display = ("day", "account", "memo", "bill", "debit", "credit", "amount")
    fields = readonly_fields = (*list_display, "kind", "payment")
    list_filter = ("kind",)
    list_select_related = ("account", "bill")
    search_fields = ("account__number", "bill__number", "memo")
    ordering = ("-id",)
    amount = money_column("cents", "amount")
