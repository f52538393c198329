from decimal import Decimal
from typing import Any

from django import forms

from billing.accounts.models import Account
from billing.common.fields import DayField, DollarsField
from billing.common.staff import RecordForm
from billing.ledger import selectors
from billing.ledger.cash_only import cash_only_since
from billing.ledger.models import OpenItem, PaymentMethod
from billing.ledger.opening import old_invoices
from billing.ledger.services import bill_field
from tariffs.rules.calendar import format_day
from tariffs.rules.money import as_dollars, format_money


class InvoiceNumberField(forms.ModelChoiceField[OpenItem]):
    def __init__(self, **options: Any) -> None:
        super().__init__(
            OpenItem.objects.filter(brought_forward=False),
            label="Invoice number",
            to_field_name="number",
            widget=forms.TextInput,
            error_messages={"invalid_choice": "There is no invoice with this number."},
            **options,
        )

    def to_python(self, value: Any) -> OpenItem | None:
        return super().to_python(value.strip().upper() if value else value)


class MoneyReceivedForm(forms.Form):
    account = forms.ModelChoiceField(Account.objects.all())
    amount = DollarsField()
    received = DayField(required=False, help_text="Blank for today.")
    reference = forms.CharField(max_length=60, required=False, help_text="The check number or the bank's reference.")


class PaymentForm(MoneyReceivedForm):
    bill = forms.CharField(
        label="Invoice number",
        required=False,
        help_text="If the payment names one, from here or from the old system. The rest goes to the oldest bills.",
    )
    method = forms.ChoiceField(choices=PaymentMethod.outside_choices())

    despite_cash_only = forms.BooleanField(required=False, label="Take a check on a cash-only account")

    field_order = ("account", "bill", "amount", "received", "method")

    def clean_bill(self) -> OpenItem | None:
        number, account = self.cleaned_data["bill"].upper(), self.cleaned_data.get("account")
        old = old_invoices(account).filter(number=number).first() if number else None
        return old or InvoiceNumberField(required=False).clean(number)

    def clean(self) -> None:
        account, waved_through = self.cleaned_data.get("account"), self.cleaned_data.pop("despite_cash_only", False)
        is_check = self.cleaned_data.get("method") == PaymentMethod.CHECK
        if account and is_check and not waved_through and (since := cash_only_since(account)):
            self.add_error("despite_cash_only", f"{account} has been cash-only since {format_day(since)}.")


class ReturnForm(forms.Form):
    reason = forms.CharField(max_length=150, initial="Insufficient funds.", help_text="Printed on the next bill.")
    bank_fee = DollarsField(required=False, help_text="What the bank charged for it. Some tariffs pass that on.")


class ReapplyForm(RecordForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        applied = selectors.cents_by_bill(self.record)
        self.bills = []
        for bill in self.record.account.open_items.annotate(open=selectors.open_cents()):
            if (room := max(0, bill.open + applied.get(bill, 0))) or bill in applied:
                self.bills.append(bill)
                self.fields[bill_field(bill)] = DollarsField(
                    label=f"On {bill}",
                    required=False,
                    initial=as_dollars(applied[bill]) if bill in applied else None,
                    help_text=f"Due {format_day(bill.due)}. Open without this payment: {format_money(room)}.",
                )
        self.fields["reason"] = forms.CharField(max_length=150)

    def amounts(self) -> dict[OpenItem, Decimal]:
        return {bill: amount for bill in self.bills if (amount := self.cleaned_data[bill_field(bill)]) is not None}


class RefundForm(forms.Form):
    account = forms.ModelChoiceField(Account.objects.all())
    amount = DollarsField(help_text="At most the credit that no open bill needs.")
    method = forms.ChoiceField(choices=PaymentMethod.outside_choices())
    reference = forms.CharField(
        max_length=60, required=False, help_text="The number of the company's check or transfer."
    )
