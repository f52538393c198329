"""A check's lines as CSV, and a study's summary as PDF."""

import io
from collections.abc import Iterator, Mapping

from django.http import FileResponse, Http404, StreamingHttpResponse
from django.template.loader import render_to_string

from billing.common.csv_export import csv_download, rows_as_csv
from billing.crosscheck.models import BillCheck, PiuStudy
from tariffs.rules.money import as_dollars
from tariffs.vocabulary import Factor

LINE_COLUMNS = (
    "invoice", "line", "description", "about", "unit", "billed_quantity", "their_quantity", "billed",
    "by_their_records", "overbilled",
)  # fmt: skip


def lines_csv(check: BillCheck) -> Iterator[bytes]:
    rows = [
        (
            *(check.invoice.number, row.number, row.description, row.about, row.unit),
            *(row.billed_quantity, row.their_quantity),
            *map(as_dollars, (row.billed_cents, row.their_cents, row.difference_cents)),
        )
        for row in check.lines.select_related("line")
    ]
    return rows_as_csv(LINE_COLUMNS, rows)


def lines_download(check: BillCheck) -> StreamingHttpResponse:
    return csv_download(lines_csv(check), f"bill-check-{check.pk}-lines.csv")


def study_pdf_name(study: PiuStudy) -> str:
    return f"piu-study-{study.pk}-{study.quarter_name}.pdf"


def study_pdf(study: PiuStudy, reported: Mapping[Factor, int]) -> bytes:
    # Imported here: it needs system libraries and most of a second.
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher

    context = {
        "study": study,
        "measures": [(each, reported.get(each.factor)) for each in study.measures],
        "left_out": [(kind.label, study.counts[kind]) for kind in study.kinds],
        "section": study.account.access_tariff.jurisdiction.on(study.account.day_of(study.uploaded_at)).section,
    }
    html = render_to_string("crosscheck/study_pdf.html", context)
    return bytes(HTML(string=html, url_fetcher=URLFetcher(allowed_protocols=set())).write_pdf())


def study_download(study: PiuStudy) -> FileResponse:
    if not study.done:
        raise Http404("This study has no result.")
    reported = {Factor(each.factor): each.percent for each in study.report.values.all()} if study.report else {}
    return FileResponse(io.BytesIO(study_pdf(study, reported)), as_attachment=True, filename=study_pdf_name(study))
