from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path
from django.utils import timezone

from billing.accounts.edge import acting
from billing.common.fields import ShortReasonForm
from billing.common.staff import ServiceAdmin, button, money_column
from billing.ledger.models import OpeningBalance, OpeningKind
from billing.ledger.selectors import open_balance
from portal.onboarding import balances
from portal.onboarding.forms import BalanceSheetForm, OpeningBalanceForm, in_words, left_out_in_words
from tariffs.rules.money import format_money


@admin.register(OpeningBalance)
class OpeningBalanceAdmin(ServiceAdmin[OpeningBalance]):
    add_form = OpeningBalanceForm
    add_title = "Enter an opening balance"
    list_display = ("account", "kind", "number", "date", "due", "amount", "late_charged_through", "stands")
    fields = readonly_fields = (*list_display, "unpaid_today", "source", "entered_by")
    list_filter = ("kind",)
    list_select_related = ("account", "reversal")
    search_fields = ("account__number", "account__carrier__name", "number")
    ordering = ("account__number", "date", "id")
    amount = money_column("cents", "amount")

    @admin.display(boolean=True)
    def stands(self, opening: OpeningBalance) -> bool:
        return opening.stands

    def unpaid_today(self, opening: OpeningBalance) -> str:
        bill = opening.entry.bill
        return format_money(open_balance(bill)) if bill and opening.kind == OpeningKind.INVOICE else "-"

    def add(self, request: HttpRequest, form: OpeningBalanceForm) -> OpeningBalance:
        return balances.enter_opening_balance(balance=form.balance(), **acting(request, form.cleaned_data["account"]))

    @button(
        "Reverse",
        form=ShortReasonForm,
        when=lambda opening: opening.stands,
        explanation="For one entered by mistake. What was paid on it moves to other bills, or becomes credit.",
    )
    def reverse(self, request: HttpRequest, opening: OpeningBalance, form: ShortReasonForm) -> str:
        balances.reverse_opening_balance(opening=opening, **acting(request, opening.account), **form.cleaned_data)
        return "The opening balance is reversed."

    def get_urls(self) -> list[URLPattern]:
        load = path("load/", self.admin_site.admin_view(self._load), name="ledger_openingbalance_load")
        return [load, *super().get_urls()]

    def _load(self, request: HttpRequest) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied

        def save(form: BalanceSheetForm) -> None:
            name, rows = form.sheet()
            with transaction.atomic():
                loaded = balances.load_opening_balances(
                    balances=rows, source=name, today=timezone.localdate(), by=str(request.user)
                )
                if loaded.added:
                    form.confirm_load(name, loaded)
            if loaded.added:
                messages.success(request, f"Loaded: {in_words(loaded.added)}.")
            else:
                messages.info(request, f"Nothing in the file is new: {left_out_in_words(loaded)}.")

        explanation = (
            "One row for each unpaid invoice, credit balance and deposit in the old system. "
            "You see the totals before anything is stored: compare them with the old system's."
        )
        return self.form_page(request, "Load opening balances", BalanceSheetForm, save, explanation=explanation)
