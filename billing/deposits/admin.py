from dataclasses import fields
from typing import Any, cast
from urllib.parse import urlencode

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from billing.accounts.edge import acting
from billing.accounts.models import Account
from billing.charges.services import adjust_next_bill
from billing.common.fields import DollarsField, ShortReasonForm
from billing.common.refusals import entered_cents
from billing.common.staff import ReadOnlyInline, RecordForm, ServiceAdmin, button, money_column, queue_filter
from billing.deposits import selectors, services
from billing.deposits.limits import Estimate
from billing.deposits.models import AccountBalance, DepositMove, MoveKind
from billing.ledger.cash_only import cash_only_since, lift_cash_only
from billing.ledger.forms import MoneyReceivedForm
from billing.ledger.models import PaymentMethod
from billing.ledger.selectors import owed_cents, refundable_cents
from tariffs.rules.money import as_dollars, format_money

_ESTIMATES = "The tariff limits this by the account's charges. Blank estimates are taken from its bills and services."


class SecurityForm(MoneyReceivedForm):
    account = None  # type: ignore[assignment]
    usage = DollarsField(label="Estimated usage a month", required=False)
    recurring = DollarsField(label="Estimated monthly charges", required=False)

    def arguments(self) -> dict[str, Any]:
        entered = dict(self.cleaned_data)
        given = {each.name: entered.pop(each.name, None) for each in fields(Estimate)}
        cents = {
            name: entered_cents(dollars, field=name, may_be_zero=True)
            for name, dollars in given.items()
            if dollars is not None
        }
        return {**entered, "estimate": Estimate(**cents)}


class DepositForm(SecurityForm):
    termination = DollarsField(label="Termination charge", required=False, help_text="If a contract has one.")


class AdvanceForm(SecurityForm):
    one_time = DollarsField(label="Estimated one-time charges", required=False)
    method = forms.ChoiceField(choices=PaymentMethod.outside_choices())

    field_order = ("amount", "received", "method")


class ReleaseForm(forms.Form):
    refund = forms.TypedChoiceField(
        label="Release it by",
        choices=[("apply", "Applying it to the account"), ("refund", "Paying it back")],
        coerce=lambda choice: choice == "refund",
    )
    amount = DollarsField(required=False, help_text="Blank for all of it, with its interest to date.")
    reference = forms.CharField(
        max_length=60, required=False, help_text="The number of the company's check or transfer."
    )


class DepositReversalForm(RecordForm):
    move = forms.ModelChoiceField(DepositMove.objects.none(), label="Deposit")
    reason = forms.CharField(max_length=150, help_text="The carrier will see this.")
    returned_check = forms.BooleanField(
        required=False, label="The bank returned the check", help_text="This draws the fee."
    )
    bank_fee = DollarsField(required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        cast(Any, self.fields["move"]).queryset = selectors.standing_moves(self.record).filter(kind=MoveKind.RECEIVED)


class AdjustmentForm(ShortReasonForm):
    amount = DollarsField(help_text="Negative for a credit.")

    field_order = ("amount",)


class DepositInline(ReadOnlyInline):
    model = DepositMove
    fields = readonly_fields = ("day", "kind", "amount", "reference", "working", "entered_by")
    amount = money_column("cents", "amount")


def _is_open(account: Account) -> bool:
    return account.closed is None


@admin.register(AccountBalance)
class AccountBalanceAdmin(ServiceAdmin[AccountBalance]):
    inlines = (DepositInline,)
    list_display = ("number", "carrier", "balance", "deposit_held", "closed")
    fields = readonly_fields = (*list_display, "interest_not_yet_added", "refundable", "cash_only")
    list_filter = (queue_filter(refund=("Closed, and owed a refund", selectors.closed_in_credit)), "company")
    search_fields = ("number", "carrier__name")
    balance = money_column("owed_cents", "balance")

    def get_queryset(self, request: HttpRequest) -> QuerySet[AccountBalance]:
        return super().get_queryset(request).select_related("carrier").annotate(owed_cents=owed_cents())

    def deposit_held(self, account: Account) -> str:
        return format_money(selectors.held_cents(account))

    def interest_not_yet_added(self, account: Account) -> str:
        return selectors.interest_so_far(account)

    def refundable(self, account: Account) -> str:
        return format_money(refundable_cents(account))

    @admin.display(description="cash only since")
    def cash_only(self, account: Account) -> object:
        return cash_only_since(account) or "-"

    @button("Take checks again", form=forms.Form, when=cash_only_since, explanation="Earlier returns no longer count.")
    def take_checks(self, request: HttpRequest, account: Account, form: Any) -> str:
        lift_cash_only(account=account, today=account.today())
        return "The account may pay by check again."

    @button(
        "Adjust the next bill",
        form=AdjustmentForm,
        explanation="Adds an untaxed line. To reduce a bill that is out, credit that invoice.",
    )
    def adjust(self, request: HttpRequest, account: Account, form: AdjustmentForm) -> str:
        charge = adjust_next_bill(account=account, **acting(request, account), **form.cleaned_data)
        return f"{format_money(charge.cents)} goes on the next bill."

    @button("Take a deposit", form=DepositForm, when=_is_open, explanation=_ESTIMATES)
    def deposit(self, request: HttpRequest, account: Account, form: DepositForm) -> str:
        services.take_deposit(account=account, **acting(request, account), **form.arguments())
        return "The deposit is recorded."

    @button("Release the deposit", form=ReleaseForm, when=lambda account: selectors.held_cents(account) > 0)
    def release(self, request: HttpRequest, account: Account, form: ReleaseForm) -> str:
        return f"{services.release_deposit(account=account, **acting(request, account), **form.cleaned_data)}."

    @button("Reverse a deposit", form=DepositReversalForm, when=lambda account: selectors.held_cents(account) > 0)
    def undo_deposit(self, request: HttpRequest, account: Account, form: DepositReversalForm) -> str:
        return f"{services.reverse_deposit(**acting(request, account), **form.cleaned_data)}."

    @button("Take an advance payment", form=AdvanceForm, when=_is_open, explanation=_ESTIMATES)
    def advance(self, request: HttpRequest, account: Account, form: AdvanceForm) -> str:
        services.take_advance_payment(account=account, **acting(request, account), **form.arguments())
        return "The advance payment is recorded, and goes to the next bill."

    @button("Record a refund", when=lambda account: refundable_cents(account) > 0)
    def refund(self, request: HttpRequest, account: Account) -> HttpResponse:
        filled = {"account": account.pk, "amount": as_dollars(refundable_cents(account))}
        return redirect(f"{reverse('admin:ledger_refund_add')}?{urlencode(filled)}")

    @button(
        "Close the account",
        form=forms.Form,
        when=_is_open,
        explanation="This cannot be undone. Any deposit is applied, and calls still to come are billed as usual.",
    )
    def close(self, request: HttpRequest, account: Account, form: Any) -> str:
        services.close_account(account=account, **acting(request, account))
        return "The account is closed."
