"""Minutes by day and office, and the days that look wrong."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from billing.accounts.models import Office
from billing.common.csv_export import csv_download, rows_as_csv
from billing.common.fields import LongTextField, MonthField
from billing.common.staff import ServiceAdmin, button, queue_filter
from billing.usage import flags, inbox
from billing.usage.anomalies import days_from
from billing.usage.models import DailyUsage, HeldCalls, UsageFlag, UsageLot
from tariffs.rules.calendar import ONE_DAY, add_months, month_of


class MonthForm(forms.Form):
    month = MonthField(required=False)


@admin.register(DailyUsage)
class DailyUsageAdmin(ServiceAdmin[DailyUsage]):
    def get_queryset(self, request: HttpRequest) -> QuerySet[DailyUsage]:
        return super().get_queryset(request).none()  # The page is no list of records.

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        if not self.has_view_permission(request):
            raise PermissionDenied
        today, form = timezone.localdate(), MonthForm(request.GET)
        month = (form.is_valid() and form.cleaned_data["month"]) or _next_to_be_billed(today)
        days = days_from(month, add_months(month, 1) - ONE_DAY)
        found = flags.survey(days[0], days[-1], today=today)
        offices = sorted(found.minutes, key=lambda office: office.clli)
        if request.GET.get("format") == "csv":
            rows = ([day, *(found.minutes[office].get(day, 0) for office in offices)] for day in days)
            return csv_download(rows_as_csv(["day", *map(str, offices)], rows), f"minutes-{month:%Y-%m}.csv")
        flags.refresh_flags(today=today)
        stored = {(flag.office_id, flag.first_day): flag.pk for flag in UsageFlag.objects.filter(last_day__gte=month)}
        context = {
            "month": month,
            "earlier": add_months(month, -1),
            "later": add_months(month, 1) if month < month_of(today) else None,
            "flags": [(flag, stored.get((flag.office_id, flag.first_day))) for flag in found.flags],
            "held": HeldCalls.objects.filter(first_day__lte=days[-1], last_day__gte=days[0]).count(),
            "left_behind": inbox.left_behind(now=timezone.now()),
            "opts": None,
            "is_nav_sidebar_enabled": False,
            **_grid(found, offices, days),
        }
        return self.page(request, "admin/usage/daily.html", f"Minutes in {month:%B %Y}", None, context)


def _next_to_be_billed(today: date) -> date:
    last_month = add_months(month_of(today), -1)
    lots = UsageLot.objects.filter(month=last_month)
    done = lots.exists() and not lots.filter(billed_in=None).exists()
    return month_of(today) if done and UsageLot.objects.filter(month=month_of(today)).exists() else last_month


def _grid(found: flags.Survey, offices: list[Office], days: list[date]) -> dict[str, Any]:
    odd = {(flag.office, day): flag for flag in found.flags for day in days_from(flag.first_day, flag.last_day)}
    rows = [(day, [(found.minutes[office].get(day), odd.get((office, day))) for office in offices]) for day in days]
    totals = [sum(found.minutes[office].get(day, 0) for day in days) for office in offices]
    return {
        "offices": offices,
        "rows": [(day, cells, sum(minutes or 0 for minutes, _ in cells)) for day, cells in rows],
        "totals": totals,
        "total": sum(totals),
    }


class ExplanationForm(forms.Form):
    explanation = LongTextField(max_length=2000)


@admin.register(UsageFlag)
class UsageFlagAdmin(ServiceAdmin[UsageFlag]):
    list_display = ("__str__", "minutes", "usual_minutes", "explanation")
    list_filter = (queue_filter(unexplained=("Not explained", flags.unexplained)), "kind", "office")
    list_select_related = ("office",)

    @button(
        "Explain",
        form=ExplanationForm,
        when=lambda flag: not flag.explanation,
        explanation="If a file is missing, import it instead, and the flag goes by itself. If it is lost, estimate it.",
    )
    def explain(self, request: HttpRequest, flag: UsageFlag, form: ExplanationForm) -> str:
        flags.explain_flag(flag=flag, by=str(request.user), **form.cleaned_data)
        return "Explained."
