from itertools import islice
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, StreamingHttpResponse
from django.utils import timezone
from django.utils.html import format_html_join

from billing.common.csv_export import csv_download, frames_as_csv
from billing.common.jobs import queue
from billing.common.staff import ServiceAdmin, admin_link, button, queue_filter
from billing.common.uploads import upload_field
from billing.usage import selectors, services, tasks
from billing.usage.models import CallImport, HeldCalls, HoldCause

_CURES = {
    HoldCause.UNKNOWN_OFFICE: "Add the office.",
    HoldCause.NO_ACCOUNT: "Open an account with this CIC, under the office's company and state.",
    HoldCause.INVALID_TARIFF: "Correct the account's tariff file.",
    HoldCause.BEFORE_FIRST_RATES: "Add the rates of those days to the tariff file.",
}


class UploadForm(forms.Form):
    file = upload_field("Call records as CSV or .xlsx", services.MOST_UPLOAD_BYTES)


@admin.register(CallImport)
class CallImportAdmin(ServiceAdmin[CallImport]):
    add_form = UploadForm
    add_title = "Import calls"
    list_display = ("__str__", "received_at", "status", "read", "accepted", "held", "duplicate", "rejected")
    list_filter = (queue_filter(review=("To review", selectors.imports_to_review)), "status")
    search_fields = ("name",)
    fields = readonly_fields = (
        "name", "status", "message", "read", "accepted", "held", "duplicate", "rejected", "first_rejected_rows",
        "reviewed", "received_at", "imported_by", "sha256",
    )  # fmt: skip

    def add(self, request: HttpRequest, form: UploadForm) -> CallImport:
        call_import = services.receive_upload(
            upload=form.cleaned_data["file"], now=timezone.now(), by=str(request.user)
        )
        queue(tasks.import_upload, call_import.pk)
        return call_import

    def first_rejected_rows(self, call_import: CallImport) -> str:
        rows = islice(selectors.rejections(call_import), 20)
        return format_html_join("", "Line {}: {}<br>", rows) or "-"

    @button("Download rejected rows", when=lambda call_import: call_import.rejected)
    def rejected_rows(self, request: HttpRequest, call_import: CallImport) -> StreamingHttpResponse:
        return _set_aside_download(call_import, "rejected")

    @button("Download duplicate rows", when=lambda call_import: call_import.duplicate)
    def duplicate_rows(self, request: HttpRequest, call_import: CallImport) -> StreamingHttpResponse:
        return _set_aside_download(call_import, "duplicate")

    @button(
        "Mark as reviewed",
        form=forms.Form,
        when=lambda call_import: selectors.imports_to_review().contains(call_import),
        explanation="Takes the import off the queue. Rejected rows are billed only if you correct and import them.",
    )
    def mark_reviewed(self, request: HttpRequest, call_import: CallImport, form: Any) -> str:
        services.mark_reviewed(call_import=call_import)
        return "Marked as reviewed."


def _set_aside_download(call_import: CallImport, outcome: str) -> StreamingHttpResponse:
    rows = frames_as_csv(selectors.SET_ASIDE_COLUMNS, selectors.set_aside_rows(call_import, outcome=outcome))
    return csv_download(rows, f"import-{call_import.pk}-{outcome}.csv")


@admin.register(HeldCalls)
class HeldCallsAdmin(ServiceAdmin[HeldCalls]):
    list_display = ("__str__", "cause", "minutes", "first_day", "last_day", "to_release_them", "from_import")
    fields = readonly_fields = ("end_office", "cic", "calls", *list_display[1:])
    list_filter = ("cause",)
    list_select_related = ("batch__call_import",)
    ordering = ("first_day",)

    def minutes(self, held: HeldCalls) -> str:
        return f"{held.duration_ms // 60_000:,}"

    def to_release_them(self, held: HeldCalls) -> str:
        return _CURES[HoldCause(held.cause)]

    def from_import(self, held: HeldCalls) -> str:
        return admin_link(held.batch.call_import)
