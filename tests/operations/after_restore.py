"""Run in a restored installation by test_restore.py. Bills on, and prints what it finds."""

import json
from datetime import date

from django.db import DatabaseError

from billing.common.catalog import catalog
from billing.invoices.models import Invoice
from billing.invoices.pdf import stored_pdf
from billing.invoices.services import run_bills
from portal.notices.models import Notice
from portal.notices.tasks import sweep_outbox
from portal.people.two_factor import EncryptingAdapter
from portal.verification.services import find_faults

sweep_outbox()
old = Notice.objects.get(subject="Waiting")
try:
    Invoice.objects.update(carrier_name="Another")
    guard = ""
except DatabaseError as error:
    guard = str(error)
found = {
    "old_mail_tries": old.tries,
    "secret": EncryptingAdapter().decrypt(old.body),
    "guarded": "append-only" in guard,
    "own_tariff": catalog().get("own-pa").code,
    "pdf": stored_pdf(Invoice.objects.get()).file.read().decode(),
    "next_bills": [invoice.number for run in run_bills(now=date(2026, 10, 5)) for invoice in run.invoices],
    "faults": find_faults(),
}
print(json.dumps(found))
