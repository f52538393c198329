from io import BytesIO
from pathlib import Path
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.template.loader import render_to_string
from django.urls import URLPattern, path
from django.utils import timezone
from django.utils.http import content_disposition_header

from billing.common.catalog import catalog
from billing.common.refusals import RefusedError
from billing.common.staff import ServiceAdmin, button
from billing.common.steps import counted
from billing.workbench import services
from billing.workbench.drafts import accounts_under, drafted
from billing.workbench.effects import billed_invoices
from billing.workbench.forms import CompareForm, PublishForm, UploadForm, WhatIfForm
from billing.workbench.marking import change_rows, marked
from billing.workbench.models import Filing, FilingStatus
from billing.workbench.obstacles import obstacles
from billing.workbench.warnings import tariff_warnings, traffic_warnings
from billing.workbench.what_if import what_if
from tariffs.describing.changes import changes, filing_dates
from tariffs.errors import TariffError
from tariffs.rules.calendar import format_day


def _is_draft(filing: Filing) -> bool:
    return filing.is_draft


def _text_download(text: str, name: str) -> HttpResponse:
    disposition = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(text, content_type="application/octet-stream", headers=disposition)


def _file_download(file: Path) -> FileResponse:
    try:
        content = BytesIO(file.read_bytes())
    except TariffError as error:
        raise Http404 from error
    return FileResponse(content, as_attachment=True, filename=file.name, content_type="application/octet-stream")


@admin.register(Filing)
class FilingAdmin(ServiceAdmin[Filing]):
    add_form = UploadForm
    add_title = "Upload a tariff or a revision"
    change_list_template = "workbench/tariffs.html"
    change_form_template = "workbench/filing.html"
    list_display = ("name", "code", "is_revision", "status", "uploaded_at", "published_at")
    fields = readonly_fields = (
        "code",
        "is_revision",
        "status",
        "uploaded_at",
        "uploaded_by",
        "published_at",
        "published_by",
    )

    def add(self, request: HttpRequest, form: UploadForm) -> Filing:
        filing = services.upload_filing(upload=form.cleaned_data["file"], now=timezone.now(), by=str(request.user))
        messages.success(request, "The file loads. It is a draft, and bills nothing until you publish it.")
        return filing

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        tariffs = catalog()
        rows = [
            (each, filing_dates(each)[-1], accounts_under([each.code]).count(), tariff_warnings(tariffs, each))
            for each in tariffs.valid()
        ]
        context = {"tariffs": rows, "problems": tariffs.problems(), "traffic_warnings": traffic_warnings()}
        return super().changelist_view(request, context)

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        filing = context["original"]
        context["effects"] = render_to_string("workbench/effects.html", self._effects(filing))
        return super().render_change_form(request, context, *args, **kwargs)

    def _effects(self, filing: Filing) -> dict[str, Any]:
        if not filing.is_draft:
            return {"rows": filing.changes, "published": filing.status == FilingStatus.PUBLISHED}
        try:
            with drafted(filing, timezone.now()) as draft:
                return {
                    "draft": True,
                    "rows": change_rows(draft),
                    "obstacles": obstacles(draft, timezone.localdate()),
                    "warnings": tariff_warnings(draft.catalog, draft.catalog.get(filing.code)),
                    "accounts": draft.accounts.count(),
                    "bills": len(billed_invoices(draft)),
                }
        except RefusedError as refusal:
            return {"obstacles": str(refusal).splitlines()}

    @button(
        "Publish",
        form=PublishForm,
        when=_is_draft,
        explanation="Customers then see it, and bills follow it. Whatever it alters in a billed period is re-rated.",
    )
    def publish(self, request: HttpRequest, filing: Filing, form: PublishForm) -> str:
        now = timezone.now()
        effects = services.preview_publishing(filing=filing, now=now)
        form.on_next_bills, form.left_as_issued = effects.on_next_bills, effects.left_as_issued
        approved = form.approval(effects.differences, effects.fingerprint)
        true_ups = services.publish_filing(
            filing=filing, now=now, by=str(request.user), **form.cleaned_data, **approved
        )
        return "The filing is published." + (f" {counted(len(true_ups), 'bill')} re-rated." if true_ups else "")

    @button("What if", when=_is_draft)
    def what_if(self, request: HttpRequest, filing: Filing) -> HttpResponse:
        form = outcome = None
        try:
            with drafted(filing, timezone.now()) as draft:
                form = WhatIfForm(request.GET or None, draft=draft)
                outcome = what_if(draft, **form.cleaned_data) if form.is_valid() else None
        except (RefusedError, TariffError) as error:
            messages.error(request, str(error))
        return self.page(request, "workbench/what_if.html", "What if", filing, {"form": form, "outcome": outcome})

    @button("Download")
    def download(self, request: HttpRequest, filing: Filing) -> HttpResponse:
        return _text_download(filing.text, filing.name)

    @button("Download the file that it replaced", when=lambda filing: filing.replaced_text)
    def download_replaced(self, request: HttpRequest, filing: Filing) -> HttpResponse:
        return _text_download(filing.replaced_text, f"{filing.code}.yaml")

    @button("Discard", form=forms.Form, when=_is_draft)
    def discard(self, request: HttpRequest, filing: Filing, form: forms.Form) -> str:
        services.discard_filing(filing=filing)
        return "The draft is discarded."

    def get_urls(self) -> list[URLPattern]:
        page = path("tariff/<slug:code>/", self.admin_site.admin_view(self._tariff), name="workbench_tariff")
        return [page, *super().get_urls()]

    def _tariff(self, request: HttpRequest, code: str) -> HttpResponseBase:
        if not self.has_view_permission(request):
            raise PermissionDenied
        tariffs = catalog()
        files: list[Path] = tariffs.files_of(code)
        if "file" in request.GET:
            for place, file in enumerate(files):
                if request.GET["file"] == str(place):
                    return _file_download(file)
        if not files or "file" in request.GET:
            raise Http404
        context: dict[str, Any] = {"files": files, "problem": tariffs.problems().get(code)}
        if not context["problem"]:
            tariff = tariffs.get(code)
            days = filing_dates(tariff)
            form = CompareForm(request.GET or {"earlier": days[max(len(days) - 2, 0)], "later": days[-1]})
            if form.is_valid():
                earlier, later = sorted(form.cleaned_data.values())
                caption = f"From {format_day(earlier)} to {format_day(later)}"
                context["rows"] = marked(changes(tariff, earlier, tariff, later), caption)
            context |= {"tariff": tariff, "days": days, "form": form, "warnings": tariff_warnings(tariffs, tariff)}
        return self.page(request, "workbench/tariff.html", f"Tariff {code}", None, context)
