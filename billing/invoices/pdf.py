"""The invoice as a PDF: face page and summaries. Each is rendered once and then kept."""

from django.core.files.base import ContentFile
from django.db import IntegrityError, transaction
from django.http import FileResponse
from django.template.loader import render_to_string

from billing.invoices.models import Invoice, InvoicePdf
from billing.invoices.summary import summarize


def render_pdf(invoice: Invoice) -> bytes:
    # Imported here: it needs system libraries and most of a second, and only this function uses it.
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher

    html = render_to_string("invoices/pdf.html", {"invoice": invoice, "summary": summarize(invoice)})
    content: bytes = HTML(string=html, url_fetcher=URLFetcher(allowed_protocols=set())).write_pdf(
        presentational_hints=True
    )
    return content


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
