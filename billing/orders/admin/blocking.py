from django import forms
from django.contrib import admin
from django.http import HttpRequest

from billing.accounts.edge import acting
from billing.accounts.models import Account
from billing.common.fields import MonthField
from billing.common.staff import ServiceAdmin, button
from billing.orders import blocking
from billing.orders.models import BlockingNotice
from tariffs.rules.money import format_money


class NoticeForm(forms.Form):
    account = forms.ModelChoiceField(Account.objects.filter(closed=None, retail=False))
    trunk_group = forms.CharField(max_length=120, help_text="The one that overflows. The carrier will see this.")


class BlockedCallsForm(forms.Form):
    month = MonthField()
    calls = forms.IntegerField(
        min_value=0,
        help_text="The account's overflow calls of that month, after the notice ran out and before any order.",
    )


@admin.register(BlockingNotice)
class BlockingNoticeAdmin(ServiceAdmin[BlockingNotice]):
    add_form = NoticeForm
    add_title = "Send a blocking notice"
    list_display = fields = readonly_fields = ("account", "trunk_group", "sent", "order_by", "answered_by")

    def answered_by(self, notice: BlockingNotice) -> object:
        return blocking.answering_order(notice)

    def add(self, request: HttpRequest, form: NoticeForm) -> BlockingNotice:
        return blocking.give_blocking_notice(**acting(request, form.cleaned_data["account"]), **form.cleaned_data)

    @button("Bill blocked calls", form=BlockedCallsForm)
    def bill(self, request: HttpRequest, notice: BlockingNotice, form: BlockedCallsForm) -> str:
        row = blocking.bill_blocked_calls(notice=notice, **acting(request, notice.account), **form.cleaned_data)
        return f"{format_money(row.charge.cents)} goes on the next bill."
