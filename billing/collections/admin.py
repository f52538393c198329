from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils import timezone
from django.utils.html import format_html_join

from billing.accounts.edge import acting
from billing.collections import selectors, services
from billing.collections.models import CollectionCase, CollectionStep, Stage
from billing.common.fields import DayField, DollarsField, InternalReasonForm
from billing.common.staff import (
    ReadOnlyInline,
    RecordForm,
    ServiceAdmin,
    admin_link,
    button,
    money_column,
    queue_filter,
)
from billing.invoices.schedule import local_day
from tariffs.rules.calendar import format_day
from tariffs.rules.money import format_money


class NoticeForm(RecordForm):
    count_disputed = forms.BooleanField(
        required=False, label="Count disputed amounts", help_text="This account's tariff allows it."
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        account = self.record.account
        if not account.tariff.suspension.on(account.today()).staff_may_count_disputed:
            del self.fields["count_disputed"]


class PauseForm(InternalReasonForm):
    until = DayField()


class RestorationForm(RecordForm):
    trunks = forms.IntegerField(min_value=1, help_text="Restoring them is charged as their installation.")
    cost = DollarsField(required=False, help_text="With the administrative charge. The tariff's minimum applies.")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        account = self.record.account
        today = account.today()
        asked = {"as_installed": "trunks", "cost_plus_administration": "cost"}.get(
            account.tariff.restoration.on(today).charge
        )
        self.fields = {name: field for name, field in self.fields.items() if name == asked}
        self.facts = [("Still overdue", format_money(selectors.total_cents(selectors.overdue_bills(account, today))))]


class StepInline(ReadOnlyInline):
    model = CollectionStep
    fields = readonly_fields = ("day", "kind", "overdue", "note", "by")
    overdue = money_column("cents", "overdue")


def _may_be_terminated(case: CollectionCase) -> bool:
    suspended = case.stage == Stage.SUSPENDED and not case.toll_only
    return suspended and bool(case.account.tariff.suspension.on(case.account.today()).termination_dates_back_section)


def _may_be_given_notice(case: CollectionCase) -> bool:
    return _before_suspension(case) or (case.stage == Stage.SUSPENDED and case.toll_only)


def _before_suspension(case: CollectionCase) -> bool:
    return case.stage in (Stage.REMINDING, Stage.ON_NOTICE)


def _pursued(case: CollectionCase) -> list[selectors.Unpaid]:
    return [] if case.closed else selectors.pursued(case, local_day(case.account, timezone.now()))


@admin.register(CollectionCase)
class CollectionCaseAdmin(ServiceAdmin[CollectionCase]):
    inlines = (StepInline,)
    list_display = ("account", "account__carrier", "stage", "overdue", "opened", "next_mail", "notice_ends")
    fields = readonly_fields = ("account", "stage", "overdue", "bills", "opened", "next_mail", "notice_ends", "closed")
    list_filter = (
        queue_filter(ready=("Notice has run out", lambda: selectors.ready_to_suspend(timezone.now()))),
        "stage",
    )
    search_fields = ("account__number", "account__carrier__name")

    def overdue(self, case: CollectionCase) -> str:
        return format_money(selectors.total_cents(_pursued(case)))

    def bills(self, case: CollectionCase) -> str:
        rows = (
            (admin_link(each.invoice), format_money(each.cents), format_day(each.invoice.due))
            for each in _pursued(case)
        )
        return format_html_join("", "{}: {}, due {}<br>", rows) or "-"

    @button("Send the suspension notice now", form=NoticeForm, when=_may_be_given_notice)
    def notice(self, request: HttpRequest, case: CollectionCase, form: NoticeForm) -> str:
        services.send_notice(case=case, now=timezone.now(), by=str(request.user), **form.cleaned_data)
        return "The notice is on its way."

    @button(
        "Pause",
        form=PauseForm,
        when=_before_suspension,
        explanation="Withdraws any notice, and holds the next mail until that day. Late charges run on.",
    )
    def pause(self, request: HttpRequest, case: CollectionCase, form: PauseForm) -> str:
        services.pause(case=case, **acting(request, case.account), **form.cleaned_data)
        return "Collection is paused."

    @button(
        "Suspend",
        form=forms.Form,
        when=lambda case: case.stage == Stage.ON_NOTICE,
        explanation="Records the suspension and tells the customer. Block the service at the switch yourself.",
    )
    def suspend(self, request: HttpRequest, case: CollectionCase, form: Any) -> str:
        services.suspend(case=case, now=timezone.now(), by=str(request.user))
        case.refresh_from_db()
        return (
            "Suspend toll service only: local service must stay on." if case.toll_only else "The account is suspended."
        )

    @button(
        "Terminate",
        form=forms.Form,
        when=_may_be_terminated,
        explanation="Ends every monthly service as of the day of the suspension. The next bill credits the days since.",
    )
    def terminate(self, request: HttpRequest, case: CollectionCase, form: Any) -> str:
        services.terminate(case=case, **acting(request, case.account))
        return "Service is terminated."

    @button("Restore", form=RestorationForm, when=lambda case: case.stage == Stage.SUSPENDED)
    def restore(self, request: HttpRequest, case: CollectionCase, form: RestorationForm) -> str:
        charges = services.restore(case=case, **acting(request, case.account), **form.cleaned_data)
        return f"Service is restored. {format_money(sum(each.cents for each in charges))} goes on the next bill."
