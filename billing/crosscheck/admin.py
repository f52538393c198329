from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.utils.html import format_html_join

from billing.common.call_detail import as_call_detail
from billing.common.staff import ReadOnlyInline, ServiceAdmin, button, money_column
from billing.common.uploads import kept_file_download
from billing.crosscheck.documents import study_download
from billing.crosscheck.findings import Findings
from billing.crosscheck.models import BillCheck, CheckedLine, PiuStudy, RecordsJob

_FILE = ("name", "sha256", "time_zone", "uploaded_at", "uploaded_by", "status", "refusal", "row_counts", "remarks")


def _one_a_line(texts: list[str]) -> str:
    return format_html_join("", "<div>{}</div>", ((text,) for text in texts)) or "-"


class RecordsJobAdmin(ServiceAdmin[Any]):
    list_filter = ("status",)

    @admin.display(description="counts")
    def row_counts(self, job: RecordsJob) -> str:
        labels = {kind.value: kind.label for kind in job.kinds}
        return _one_a_line(
            [f"{labels.get(name, name.replace('_', ' ').capitalize())}: {n:,}" for name, n in job.counts.items()]
        )

    @admin.display(description="warnings and notes")
    def remarks(self, job: RecordsJob) -> str:
        return _one_a_line([*job.warnings, *job.notes])

    @button("Download the findings", when=lambda job: job.done and job.upload)
    def findings(self, request: HttpRequest, job: RecordsJob) -> HttpResponseBase:
        return Findings(job).download()

    @button("Download the carrier's file", when=lambda job: job.upload)
    def source(self, request: HttpRequest, job: RecordsJob) -> HttpResponseBase:
        return as_call_detail(kept_file_download(job.upload, job.name), f"the file of {job}", carrier_id=job.carrier_id)


class CheckedLineInline(ReadOnlyInline):
    model = CheckedLine
    fields = readonly_fields = ("number", "about", "billed_quantity", "their_quantity", "billed", "theirs", "over")
    billed = money_column("billed_cents", "billed")
    theirs = money_column("their_cents", "by the carrier's records")
    over = money_column("difference_cents", "overbilled", sortable=False)

    def get_queryset(self, request: HttpRequest) -> QuerySet[CheckedLine]:
        return super().get_queryset(request).select_related("line")


@admin.register(BillCheck)
class BillCheckAdmin(RecordsJobAdmin):
    list_display = ("__str__", "invoice", "uploaded_at", "status", "overbilled", "underbilled", "dispute_id")
    list_select_related = ("invoice",)
    search_fields = ("invoice__number", "invoice__account_number", "invoice__carrier_name", "name")
    fields = readonly_fields = (
        "invoice", *_FILE, "start_tolerance", "duration_tolerance", "overbilled", "underbilled", "dispute_id",
    )  # fmt: skip
    inlines = (CheckedLineInline,)
    overbilled = money_column("overbilled_cents", "overbilled")
    underbilled = money_column("underbilled_cents", "underbilled")


@admin.register(PiuStudy)
class PiuStudyAdmin(RecordsJobAdmin):
    list_display = ("__str__", "account", "quarter", "uploaded_at", "status", "result")
    list_select_related = ("account",)
    search_fields = ("account__number", "account__carrier__name", "name")
    fields = readonly_fields = ("account", "quarter", *_FILE, "result", "report")

    @admin.display(description="result")
    def result(self, study: PiuStudy) -> str:
        return _one_a_line([f"{factor.label}: {percent}%" for factor, percent in study.percents.items()])

    @button("Download the summary", when=lambda study: study.done)
    def summary(self, request: HttpRequest, study: PiuStudy) -> HttpResponseBase:
        return study_download(study)
