"""What a user types stays text: on pages, in the PDF and in downloads."""

import csv
import io
import re
import zipfile
from datetime import UTC, datetime
from decimal import Decimal
from html import escape, unescape

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from billing.charges.services import adjust_next_bill
from billing.contracts.services import agree_rate
from billing.subscribers.names import request_names
from disputes.outages import claim_outage
from disputes.spreadsheet import file_claims
from tests.bills.test_pdf_and_mail import text_of
from tests.support.telco import day

TYPED = '=1+"><i>&amp;'
LINES = f"{TYPED}\r\n@SUM(A1)"
DOWNLOADS = (
    "/disputes/?format=",
    "/disputes/uploads/?files-format=",
    "/orders/?format=",
    "/services/?services-format=",
    "/services/?format=",
    "/billing-names/?format=",
)


@pytest.fixture
def typed(telco, on):
    """A client, an invoice, and the pages on which the text shows."""
    on("2026-09-10")
    account, today = telco.account("VA-5101", carrier=f"Northwind {TYPED}"), day("2026-09-10")
    service = telco.service(account, label=TYPED)
    adjust_next_bill(account=account, amount=Decimal(5), reason=TYPED, today=day("2026-09-01"))
    [invoice] = telco.bill()
    dispute = telco.dispute(invoice, "1.00", claim_number=TYPED, explanation=LINES)
    order = telco.order(account, pon=TYPED, remarks=LINES)
    start = datetime(2026, 9, 8, 5, tzinfo=UTC)
    times = {"start": start, "end": start.replace(hour=15), "now": today}
    claim = claim_outage(service=service, ticket=TYPED, description=LINES, **times)
    sheet = ContentFile(f"claim,invoice,amount,reason\n{TYPED.replace(chr(34), '')},X,1,other".encode(), f"{TYPED}.csv")
    upload = file_claims(carrier=account.carrier, upload=sheet, now=start)
    names = request_names(account=account, numbers=["8045550100"], recipient=TYPED, today=today)
    telco.pay(account, "1.00", today, reference=TYPED)
    agree_rate(account=account, element="query", rate=Decimal(1), first_day=today, last_day=today, reference=TYPED)
    records = {"invoice": invoice, "dispute": dispute, "order": order, "outage": claim, "claim-upload": upload}
    records |= {"name-request": names, "statement": account, "dispute-new": invoice}
    pages = [reverse(name, args=[record.pk]) for name, record in records.items()]
    pages += ["/disputes/", "/orders/", "/services/", "/disputes/uploads/", f"{pages[0]}?view=lines"]
    return telco.client(account.carrier), invoice, pages


def test_markup_stays_text_on_pages_and_in_the_pdf(typed):
    client, invoice, pages = typed
    for address in pages:
        main = client.get(address).text.partition("<main")[2]
        assert "<i>" not in main, address
        assert escape(TYPED) in main, address
        assert not re.search(r"<style|<script|\s(style|on[a-z]+)=", main), address
    search = client.get("/disputes/", {"q": TYPED}).text
    assert (f'value="{escape(TYPED)}"' in search, "<i>" in search) == (True, False)
    pdf = client.get(reverse("invoice-pdf", args=[invoice.pk])).getvalue()
    assert f"Northwind {TYPED}" in text_of(pdf)


def test_a_formula_stays_text_in_every_download(typed):
    client, _, _ = typed
    for address in DOWNLOADS:
        cells = [
            cell for row in csv.reader(io.StringIO(client.get(f"{address}csv").getvalue().decode())) for cell in row
        ]
        assert any(cell.startswith(f"'{TYPED}") for cell in cells), address
        assert [cell for cell in cells if cell.startswith(("=", "@"))] == [], address
        with zipfile.ZipFile(io.BytesIO(client.get(f"{address}xlsx").getvalue())) as book:
            assert b"<f" not in book.read("xl/worksheets/sheet1.xml"), address
            assert TYPED in unescape(book.read("xl/sharedStrings.xml").decode()), address
