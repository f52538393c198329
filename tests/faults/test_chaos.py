"""The short run of `make chaos`, and proof that its verdict can be no."""

import re
import subprocess
import sys

import pytest
from django.core.files.storage import default_storage

from billing.accounts.models import Carrier
from billing.invoices.models import InvoicePdf
from tests.chaos.comparing import books, problems
from tests.chaos.plan import Kind
from tests.support.installation import ROOT
from tests.support.telco import NORTHWIND


@pytest.mark.worker
def test_fifteen_faults_of_every_kind_change_no_bill():
    command = [sys.executable, "-m", "tests.chaos", "--seed=1", "--faults=15", "--months=1", "--accounts=2"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    struck = {kind: int(re.search(rf"^{kind} +(\d+)", done.stdout, re.MULTILINE)[1]) for kind in Kind}
    assert (sum(struck.values()), min(struck.values())) == (15, 1)


def test_the_verdict_names_a_stray_cent_a_missing_mail_and_half_a_pdf(committed_telco, mail_server):
    Carrier.objects.create(name=NORTHWIND, billing_email="payables@northwind.example")
    invoice, mail = committed_telco.monthly_bill(), mail_server.received
    expected = books()
    assert list(problems(expected, mail)) == []

    [unmailed] = problems(expected, [])
    assert unmailed.startswith("Never mailed: Invoice ETC-000001")

    expected["bill PA-5101 2026-09"]["lines"][0]["amount"] = "1000.01"
    assert list(problems(expected, mail)) == [
        "books > bill PA-5101 2026-09 > lines > 1 > amount: 1000.00, but 1000.01 when undisturbed."
    ]

    expected = books()
    committed_telco.pay(invoice.account, "0.01", "2026-09-06")
    assert "books > account PA-5101 > balance: 99999, but 100000 when undisturbed." in problems(expected, mail)

    with default_storage.open(InvoicePdf.objects.get().file.name, "r+b") as file:
        file.truncate(2000)
    assert list(problems(books(), mail)) == ["Invoice ETC-000001: it has no readable PDF."]
