from itertools import islice
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest, StreamingHttpResponse
from django.utils import timezone
from django.utils.html import format_html, format_html_join

from billing.common.call_detail import as_call_detail
from billing.common.csv_export import csv_download, frames_as_csv
from billing.common.fields import LongTextField
from billing.common.jobs import queue
from billing.common.staff import ServiceAdmin, admin_link, button, queue_filter
from billing.common.steps import counted
from billing.common.uploads import upload_field
from billing.usage import selectors, services, tasks
from billing.usage.accounting import whereabouts
from billing.usage.columns import SOURCE_COLUMNS
from billing.usage.formats.retail import SET_ASIDE_RETAIL_COLUMNS, as_in_a_retail_file
from billing.usage.kept import why_import_not_kept, why_not_kept
from billing.usage.models import CallImport, CallSource, HeldCalls, HoldCause, ImportStatus, UsageLot
from billing.usage.withdrawing import may_be_withdrawn, withdraw_import

_CURES = {
    HoldCause.UNKNOWN_OFFICE: "Add the office. If a prefix is shown, give it to exactly one office.",
    HoldCause.UNKNOWN_LINE: "Start a service with this number, or correct its days.",
    HoldCause.UNPRICED_SERVICE: "Add the service's rate for those days and the account's territory to the tariff.",
    HoldCause.NO_ACCOUNT: "Open an account with this CIC, under the office's company and state.",
    HoldCause.INVALID_TARIFF: "Correct the account's tariff file.",
    HoldCause.BEFORE_FIRST_RATES: "Add the rates of those days to the tariff file.",
}


class SourceChoiceForm(forms.Form):
    source = forms.ModelChoiceField(
        CallSource.objects.all(),
        required=False,
        empty_label="None: Meetpoint's access or retail columns, or EMI",
        help_text="Asterisk, FreeSWITCH and other tables need one.",
    )


class UploadForm(SourceChoiceForm):
    file = upload_field("Call records: plain, gzip, zip or .xlsx", services.MOST_UPLOAD_BYTES)
    field_order = ("file", "source")


class WithdrawalForm(forms.Form):
    reason = LongTextField(max_length=2000)


@admin.register(CallImport)
class CallImportAdmin(ServiceAdmin[CallImport]):
    add_form = UploadForm
    add_title = "Import calls"
    change_form_template = "admin/usage/import.html"
    list_display = ("__str__", "state", "read", "accepted", "held", "duplicate", "rejected", "source", "received_at")
    list_filter = (queue_filter(review=("To review", selectors.imports_to_review)), "status", "source")
    list_select_related = ("source",)
    search_fields = ("name",)
    fields = readonly_fields = (
        "name", "source", "state", "message", "read", "accepted", "held", "duplicate", "rejected", "not_access",
        "where_the_rows_are", "held_because", "first_rejected_rows", "reviewed", "received_at", "imported_by", "sha256",
    )  # fmt: skip

    def add(self, request: HttpRequest, form: UploadForm) -> CallImport:
        upload, source = form.cleaned_data["file"], form.cleaned_data["source"]
        call_import = services.receive_upload(upload=upload, source=source, now=timezone.now(), by=str(request.user))
        return _start(request, call_import)

    @admin.display(description="status", ordering="status")
    def state(self, call_import: CallImport) -> str:
        if call_import.status == ImportStatus.WAITING and call_import.active_at:
            return format_html('<progress max="100" value="{0}"></progress> {0}% read', call_import.percent_read)
        return call_import.get_status_display()

    def where_the_rows_are(self, call_import: CallImport) -> str:
        if call_import.status != ImportStatus.IMPORTED:
            return "-"
        gone = why_not_kept(UsageLot.objects.filter(batch__call_import=call_import))
        return f"{call_import.read:,} read = {whereabouts(call_import)}{gone and f'. {gone}'}"

    def held_because(self, call_import: CallImport) -> str:
        groups = HeldCalls.objects.filter(batch__call_import=call_import)[:20]
        return format_html_join("", "{}: {}<br>", ((admin_link(each), _cure(each)) for each in groups)) or "-"

    def first_rejected_rows(self, call_import: CallImport) -> str:
        if gone := why_import_not_kept(call_import):
            return gone
        rows = islice(selectors.rejections(call_import), 20)
        return format_html_join("", "Line {}: {}<br>", rows) or "-"

    @button(
        "Download rejected rows",
        when=lambda call_import: _is_stored(call_import) and call_import.rejected > call_import.not_access,
    )
    def rejected_rows(self, request: HttpRequest, call_import: CallImport) -> StreamingHttpResponse:
        return _set_aside_download(call_import, "rejected")

    @button(
        "Download rows that are not access", when=lambda call_import: _is_stored(call_import) and call_import.not_access
    )
    def not_access_rows(self, request: HttpRequest, call_import: CallImport) -> StreamingHttpResponse:
        return _set_aside_download(call_import, "not_access")

    @button("Download duplicate rows", when=lambda call_import: _is_stored(call_import) and call_import.duplicate)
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

    @button(
        "Import again",
        form=SourceChoiceForm,
        when=lambda call_import: call_import.upload and call_import.status != ImportStatus.WAITING,
        explanation=(
            "Reads the kept file as a new import. If its calls should now be read differently, withdraw this one first."
        ),
    )
    def import_again(self, request: HttpRequest, call_import: CallImport, form: SourceChoiceForm) -> CallImport:
        again = services.try_again(
            call_import=call_import, now=timezone.now(), by=str(request.user), **form.cleaned_data
        )
        return _start(request, again)

    @button(
        "Withdraw",
        form=WithdrawalForm,
        when=may_be_withdrawn,
        explanation=(
            "Its calls will not be billed. Where another import has a duplicate of one, that copy counts instead."
        ),
    )
    def withdraw(self, request: HttpRequest, call_import: CallImport, form: WithdrawalForm) -> str:
        reinstated = withdraw_import(
            call_import=call_import, today=timezone.localdate(), by=str(request.user), **form.cleaned_data
        )
        told = (
            f"In {other}, {counted(calls, 'duplicate')} now count{'s' * (calls == 1)}."
            for other, calls in reinstated.items()
        )
        return " ".join(["Withdrawn.", *told])


def _start(request: HttpRequest, call_import: CallImport) -> CallImport:
    queue(tasks.import_upload, call_import.pk)
    call_import.refresh_from_db()  # Without a worker, it has run by now.
    if call_import.status == ImportStatus.REFUSED:
        messages.error(request, f"Nothing was imported. {call_import.message}")
    elif call_import.status == ImportStatus.IMPORTED:
        needs_work = call_import.held or call_import.rejected > call_import.not_access or call_import.message
        (messages.warning if needs_work else messages.success)(request, f"{call_import.outcome}.")
    else:
        messages.info(request, "The import has been started. This page follows it.")
    return call_import


def _cure(held: HeldCalls) -> str:
    if held.cause == HoldCause.UNKNOWN_TRUNK and (source := held.batch.call_import.source):
        return format_html("Add a trunk that fits them to {}.", admin_link(source))
    return _CURES[HoldCause(held.cause)]


def _is_stored(call_import: CallImport) -> bool:
    return call_import.status == ImportStatus.IMPORTED and not call_import.purged


def _set_aside_download(call_import: CallImport, outcome: str) -> StreamingHttpResponse:
    frames = selectors.set_aside_rows(call_import, outcome=outcome)
    if call_import.retail:
        rows = frames_as_csv(SET_ASIDE_RETAIL_COLUMNS, map(as_in_a_retail_file, frames))
    else:
        rows = frames_as_csv((*selectors.SET_ASIDE_COLUMNS, *(SOURCE_COLUMNS if call_import.source else ())), frames)
    name = f"import-{call_import.pk}-{outcome}.csv"
    return as_call_detail(csv_download(rows, name), name, carrier_id=None)


@admin.register(HeldCalls)
class HeldCallsAdmin(ServiceAdmin[HeldCalls]):
    list_display = ("__str__", "cause", "minutes", "first_day", "last_day", "to_release_them", "from_import")
    fields = readonly_fields = ("end_office", "cic", "calls", *list_display[1:])
    list_filter = ("cause",)
    list_select_related = ("batch__call_import",)
    ordering = ("cause", "first_day")

    def minutes(self, held: HeldCalls) -> str:
        return f"{held.duration_ms // 60_000:,}"

    def to_release_them(self, held: HeldCalls) -> str:
        return _cure(held)

    def from_import(self, held: HeldCalls) -> str:
        return admin_link(held.batch.call_import)
