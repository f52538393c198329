from django.contrib import admin, messages
from django.http import HttpRequest

from billing.accounts.edge import acting
from billing.common.fields import ShortReasonForm
from billing.common.staff import ReadOnlyInline, ServiceAdmin, button, money_column
from billing.ledger import services
from billing.ledger.forms import PaymentForm, ReapplyForm, RefundForm, ReturnForm
from billing.ledger.models import ALREADY_HELD, Adjustment, Entry, Payment, Refund


def _can_be_undone(payment: Payment) -> bool:
    return payment.stands and payment.method not in ALREADY_HELD


class EntryInline(ReadOnlyInline):
    model = Entry
    fields = readonly_fields = ("posted", "day", "memo", "bill", "debit", "credit", "amount")
    amount = money_column("cents", "amount")


@admin.register(Payment)
class PaymentAdmin(ServiceAdmin[Payment]):
    add_form = PaymentForm
    add_title = "Record a payment"
    inlines = (EntryInline,)
    list_display = ("received", "account", "amount", "method", "reference", "named_bill", "stands")
    fields = readonly_fields = (
        "account",
        "amount",
        "received",
        *list_display[3:],
        "advance",
        "basis",
        "entered",
        "entered_by",
    )
    list_select_related = ("account", "named_bill", "reversal")
    search_fields = ("account__number", "account__carrier__name", "reference")
    amount = money_column("cents", "amount")

    @admin.display(boolean=True)
    def stands(self, payment: Payment) -> bool:
        return payment.stands

    def add(self, request: HttpRequest, form: PaymentForm) -> Payment:
        payment = services.record_payment(**acting(request, form.cleaned_data["account"]), **form.cleaned_data)
        messages.success(request, f"{payment} is recorded.")
        return payment

    @button(
        "Reverse",
        form=ShortReasonForm,
        when=_can_be_undone,
        explanation="For a payment entered by mistake. The bills that it paid become open again.",
    )
    def reverse(self, request: HttpRequest, payment: Payment, form: ShortReasonForm) -> str:
        services.reverse_payment(payment=payment, **acting(request, payment.account), **form.cleaned_data)
        return "The payment is reversed."

    @button(
        "Returned by the bank",
        form=ReturnForm,
        when=_can_be_undone,
        explanation="The bills that it paid become open again, and a check draws the tariff's fee.",
    )
    def returned(self, request: HttpRequest, payment: Payment, form: ReturnForm) -> str:
        services.return_payment(payment=payment, **acting(request, payment.account), **form.cleaned_data)
        return "The payment is marked as returned, and the carrier has been told."

    @button(
        "Reapply",
        form=ReapplyForm,
        when=lambda payment: payment.stands,
        explanation="The payment keeps its date. What you do not assign goes to the oldest bills.",
    )
    def reapply(self, request: HttpRequest, payment: Payment, form: ReapplyForm) -> str:
        reason = form.cleaned_data["reason"]
        services.reapply_payment(
            payment=payment, amounts=form.amounts(), reason=reason, **acting(request, payment.account)
        )
        return "The payment is reapplied. The next bill corrects any late charges."


@admin.register(Refund)
class RefundAdmin(ServiceAdmin[Refund]):
    add_form = RefundForm
    add_title = "Record a refund"
    list_display = ("day", "account", "amount", "method", "reference")
    fields = readonly_fields = (*list_display, "entered_by")
    search_fields = ("account__number", "reference")
    amount = money_column("cents", "amount")

    def add(self, request: HttpRequest, form: RefundForm) -> Refund:
        return services.refund_credit(**acting(request, form.cleaned_data["account"]), **form.cleaned_data)


@admin.register(Adjustment)
class AdjustmentAdmin(ServiceAdmin[Adjustment]):
    list_display = ("day", "bill", "amount", "cause", "reason")
    fields = readonly_fields = (*list_display, "entered_by")
    list_filter = ("cause",)
    search_fields = ("bill__number", "bill__account__number", "reason")
    ordering = ("-id",)
    amount = money_column("cents", "amount")


@admin.register(Entry)
class EntryAdmin(ServiceAdmin[Entry]):
    list_display = ("posted", "account", "memo", "bill", "debit", "credit", "amount")
    fields = readonly_fields = (*list_display, "day", "kind", "payment")
    list_filter = ("kind",)
    list_select_related = ("account", "bill")
    search_fields = ("account__number", "bill__number", "memo")
    ordering = ("-id",)
    amount = money_column("cents", "amount")
