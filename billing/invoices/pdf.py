"""The invoice as a PDF: face page and summaries. Each is rendered once and then kept."""

import gc
from typing import Any

from django.core.files.base import ContentFile
from django.db import IntegrityError, transaction
from django.http import FileResponse
from django.template.loader import render_to_string

from billing.invoices.models import Invoice, InvoicePdf
from billing.invoices.pdf_pieces import joined, pieces_of
from billing.invoices.summary import summarize


def render_pdf(invoice: Invoice) -> bytes:
    summary = summarize(invoice)
    context, pieces = {"invoice": invoice, "summary": summary}, pieces_of(summary)
    if len(pieces) == 1:
        return _rendered("pdf.html", piece=pieces[0], first=True, last=True, **context)[0]
    pdfs, pages = [], 0
    for piece in pieces:
        pdf, count = _rendered("pdf.html", piece=piece, first=piece is pieces[0], last=piece is pieces[-1], **context)
        pdfs.append(pdf)
        pages += count
        gc.collect()  # Its boxes refer to each other, and would otherwise outlast the next piece's.
    return joined(pdfs, _rendered("pdf_page_numbers.html", pages=range(pages))[0])


def _rendered(template: str, **context: Any) -> tuple[bytes, int]:
    """The PDF, and how many pages it has."""
    # Imported here: it needs system libraries and most of a second, and only this function uses it.
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher

    html = HTML(
        string=render_to_string(f"invoices/{template}", context), url_fetcher=URLFetcher(allowed_protocols=set())
    )
    document = html.render(presentational_hints=True)
    return document.write_pdf(), len(document.pages)


def stored_pdf(invoice: Invoice) -> InvoicePdf:
    """Whoever needs it first renders it. When two do so at once, the first to commit wins."""
    if existing := InvoicePdf.objects.filter(invoice=invoice).first():
        return existing
    pdf = InvoicePdf(invoice=invoice)
    pdf.file.save(f"{invoice.number}.pdf", ContentFile(render_pdf(invoice)), save=False)
    try:
        with transaction.atomic():
            pdf.save()
    except IntegrityError:
        pdf.file.delete(save=False)
        return InvoicePdf.objects.get(invoice=invoice)
    return pdf


def pdf_download(invoice: Invoice) -> FileResponse:
    return FileResponse(stored_pdf(invoice).file.open("rb"), as_attachment=True, filename=f"{invoice.number}.pdf")
