"""The page of a bill check or a PIU study that has no result yet."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django_htmx.http import HttpResponseClientRefresh

from billing.crosscheck.models import RecordsJob
from portal.pages.base import CarrierRequest


def without_result(request: CarrierRequest, job: RecordsJob, context: dict[str, Any]) -> HttpResponse | None:
    """The progress bar polls its own page, and has the browser load it afresh when the job has ended."""
    if request.headers.get("HX-Request"):
        return render(request, "parts/job_progress.html", {"job": job}) if job.working else HttpResponseClientRefresh()
    return None if job.done else render(request, "pages/job_without_result.html", context | {"job": job})
