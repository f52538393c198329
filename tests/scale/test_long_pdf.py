import io
import re

from pypdf import PdfReader

from billing.invoices import pdf_pieces
from billing.invoices.pdf import render_pdf
from tests.support.telco import call


def pages_of(invoice):
    return [page.extract_text() for page in PdfReader(io.BytesIO(render_pdf(invoice))).pages]


def test_a_pdf_made_in_pieces_has_every_amount_of_the_whole_and_counts_its_pages_through(telco, monkeypatch):
    account = telco.account("VA-5101")
    for quantity in range(1, 5):
        telco.service(account, None, element="picc", quantity=quantity)
    telco.import_calls(call("VA"))
    [invoice] = telco.bill()
    whole = pages_of(invoice)
    monkeypatch.setattr(pdf_pieces, "MOST_ROWS_IN_A_PIECE", 3)
    pages = pages_of(invoice)

    assert len(pages) > len(whole)
    assert re.findall(r"\$[\d.,]+", " ".join(pages)) == re.findall(r"\$[\d.,]+", " ".join(whole))
    for number, text in enumerate(pages, start=1):
        assert re.findall(r"Page \d+ of \d+", text) == [f"Page {number} of {len(pages)}"]
        assert invoice.number in text
        assert invoice.company_name in text
    assert "Monthly charges, continued" in pages[2]
    assert sum("rounded up to whole minutes" in text for text in pages) == 1
