from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from billing.common.staff import ServiceAdmin, button
from portal.operations.failures import failing_jobs, record_success
from portal.operations.models import JobFailure


@admin.register(JobFailure)
class JobFailureAdmin(ServiceAdmin[JobFailure]):
    list_display = ("__str__", "error", "times", "first_failed", "last_failed")
    fields = readonly_fields = ("job", "ids", "error", "times", "first_failed", "last_failed", "mailed")

    def get_queryset(self, request: HttpRequest) -> QuerySet[JobFailure]:
        return failing_jobs()

    @button(
        "Dismiss",
        form=forms.Form,
        explanation="For a job whose work has been done in another way. It comes back if it fails again.",
    )
    def dismiss(self, request: HttpRequest, failure: JobFailure, form: Any) -> str:
        record_success(job=failure.job, ids=failure.ids, now=timezone.now())
        return "Dismissed."
