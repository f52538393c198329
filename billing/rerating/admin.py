from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db import transaction
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils import timezone

from billing.accounts.edge import acting
from billing.accounts.models import Account, Office
from billing.common.fields import DayField, MonthField, ShortReasonForm
from billing.common.refusals import RefusedError
from billing.common.staff import ConfirmedForm, ServiceAdmin, button, money_column, queue_filter
from billing.invoices.models import TrueUp
from billing.rerating import services
from billing.rerating.comparing import Revision
from billing.rerating.forms import ApprovalForm
from billing.usage.estimates import estimate_usage, overtaken
from billing.usage.models import UsageEstimate
from tariffs.rules.money import format_money
from tariffs.rules.usage import MS_PER_MINUTE


class ReratingForm(ApprovalForm):
    accounts = forms.ModelMultipleChoiceField(Account.objects.all(), required=False, help_text="Choose none for all.")
    first_month = MonthField(label="From the bills of", help_text="A month's calls are on the next month's bill.")
    last_month = MonthField(label="To the bills of")
    current_data = forms.BooleanField(
        required=False,
        initial=True,
        label="Use the offices and accounts as they are now",
        help_text=(
            "Clear it if their mileage, options or interstate tariff changed after these bills, and were right then."
        ),
    )
    reason = forms.CharField(max_length=150, help_text="Printed on the carrier's next bill.")
    billing_error = forms.BooleanField(
        required=False,
        initial=True,
        label="This corrects a billing error",
        help_text="Some tariffs then owe interest on what was overpaid.",
    )


@admin.register(TrueUp)
class TrueUpAdmin(ServiceAdmin[TrueUp]):
    add_form = ReratingForm
    add_title = "Re-rate bills"
    list_display = ("__str__", "invoice__account_number", "day", "reason", "difference")
    fields = readonly_fields = (
        "invoice",
        "day",
        "reason",
        "billing_error",
        "difference",
        "already_credited",
        "approved_by",
        "charges_that_changed",
    )
    search_fields = ("invoice__number", "invoice__account_number", "reason")
    difference = money_column("cents", "difference")
    already_credited = money_column("already_credited_cents", "already credited")

    def charges_that_changed(self, true_up: TrueUp) -> str:
        return render_to_string("rerating/lines.html", {"lines": true_up.lines.all()})

    def add(self, request: HttpRequest, form: ReratingForm) -> TrueUp:
        entered = form.cleaned_data
        invoices = list(
            services.invoices_of(
                entered["accounts"] or Account.objects.all(), entered["first_month"], entered["last_month"]
            )
        )
        if not invoices:
            raise RefusedError("Those accounts have no bills in these months.")
        revision = Revision(current_data=entered["current_data"], monthly_and_one_time=True)
        true_ups = services.rerate(
            invoices=invoices,
            revision=revision,
            reason=entered["reason"],
            billing_error=entered["billing_error"],
            today=min(invoice.account.today() for invoice in invoices),
            by=str(request.user),
            **form.approval(services.preview(invoices=invoices, revision=revision)),
        )
        total = format_money(sum(each.net_cents for each in true_ups))
        messages.success(request, f"Approved for {', '.join(str(each.invoice) for each in true_ups)}: {total} in all.")
        return true_ups[0]


class WithdrawalForm(ApprovalForm, ShortReasonForm):
    approves_without_difference = True


class EstimateForm(ConfirmedForm):
    office = forms.ModelChoiceField(Office.objects.all())
    first_day = DayField()
    last_day = DayField(help_text="In the same month. Calls that were recorded on these days are taken into account.")
    reason = forms.CharField(max_length=150, help_text="What was lost, and why. The carriers will see this.")


@admin.register(UsageEstimate)
class UsageEstimateAdmin(ServiceAdmin[UsageEstimate]):
    add_form = EstimateForm
    add_title = "Estimate lost usage"
    list_display = ("account", "office", "first_day", "last_day", "minutes", "billed_in", "withdrawn")
    fields = readonly_fields = (*list_display, "basis", "entered_by")
    list_filter = (queue_filter(overtaken=("Calls have turned up", overtaken)),)

    def minutes(self, estimate: UsageEstimate) -> str:
        return f"{sum(sum(times) for _, _, _, *times in estimate.totals) // MS_PER_MINUTE:,}"

    def add(self, request: HttpRequest, form: EstimateForm) -> UsageEstimate:
        with transaction.atomic():
            estimates = estimate_usage(today=timezone.localdate(), by=str(request.user), **form.cleaned_data)
            form.confirm(
                [
                    (
                        str(each.account),
                        f"{self.minutes(each)} minutes will be billed, beside {each.recorded_calls:,} calls on record.",
                    )
                    for each in estimates
                ]
            )
        messages.success(request, f"Estimated for {', '.join(str(each.account) for each in estimates)}.")
        return estimates[0]

    @button(
        "Withdraw",
        form=WithdrawalForm,
        when=lambda estimate: not estimate.withdrawn,
        explanation=(
            "If it was billed, it comes off that invoice. Estimate the days again if some calls are still lost."
        ),
    )
    def withdraw(self, request: HttpRequest, estimate: UsageEstimate, form: Any) -> str:
        approved = form.approval(services.preview_withdrawal(estimate=estimate))
        services.withdraw_estimate(
            estimate=estimate, **acting(request, estimate.account), **form.cleaned_data, **approved
        )
        return "The estimate is withdrawn."
