"""What must hold at the end, however the run went."""

import io
import json
import re
from collections import defaultdict

from django.db.models import Sum
from pypdf import PdfReader
from pypdf.errors import PyPdfError

from billing.accounts.models import Account
from billing.invoices.exports import all_bills
from billing.invoices.models import BillFailure, Invoice, InvoicePdf
from billing.ledger.selectors import balance, open_balance
from billing.usage.models import CallImport, ImportStatus
from disputes.models import Dispute
from portal.notices import outbox
from portal.notices.models import Notice
from portal.verification.models import Verification
from portal.verification.services import find_faults
from tariffs.rules.money import format_money


def books():
    """Every line and cent. Invoice numbers depend on which worker came first, so account and month stand for them."""
    invoices = {each.number: each for each in Invoice.objects.all()}
    names = {number: f"{each.account_number} {each.month:%Y-%m}" for number, each in invoices.items()}
    found = {}
    for bill in all_bills():
        invoice = invoices[bill["number"]]
        activity = [(str(row.day), row.kind, row.cents) for row in invoice.activity.all()]
        found[f"bill {names[invoice.number]}"] = bill | {"activity": activity, "open": open_balance(invoice.open_item)}
    for account in Account.objects.all():
        payments = account.payments.order_by("pk").values_list("reference", "cents")
        found[f"account {account.number}"] = {"balance": balance(account), "payments": list(payments)}
    for number, each in enumerate(Dispute.objects.order_by("pk"), start=1):
        facts = {name: getattr(each, name) for name in ("claim_number", "status", "cents", "upheld_cents")}
        found[f"dispute {number}"] = facts
    found["calls"] = CallImport.objects.filter(status=ImportStatus.IMPORTED).aggregate(accepted=Sum("accepted"))
    return json.loads(re.sub(r"ETC-\d{6}", lambda number: names[number[0]], json.dumps(found)))


def differences(expected, found, where="books"):
    if isinstance(expected, list) and isinstance(found, list):
        expected, found = dict(enumerate(expected, start=1)), dict(enumerate(found, start=1))
    if isinstance(expected, dict) and isinstance(found, dict):
        for key in expected | found:
            yield from differences(expected.get(key), found.get(key), f"{where} > {key}")
    elif expected != found:
        yield f"{where}: {str(found)[:100]}, but {str(expected)[:100]} when undisturbed."


def problems(expected, mail):
    yield from differences(expected, books())
    numbers = sorted(Invoice.objects.values_list("sequence", flat=True))
    if numbers != list(range(1, len(numbers) + 1)):
        yield f"The invoice numbers have a gap: {numbers}."
    yield from (f"verify: {fault}" for fault in find_faults())
    yield from (f"verify on {each.day}: {each.faults}" for each in Verification.objects.exclude(faults=""))
    yield from (f"{each} is still shown: {each.cause}" for each in BillFailure.objects.all())
    copies = defaultdict(list)
    for message in mail:
        copies[message["Message-ID"]].append(message)
    notices = {outbox.message_id(notice): notice for notice in Notice.objects.all()}
    yield from (f"Never mailed: {notices[each]}." for each in notices.keys() - copies.keys())
    yield from (f"Mail from no notice: {copies[each][0]['Subject']}." for each in copies.keys() - notices.keys())
    for invoice in Invoice.objects.all():
        yield from (f"Invoice {invoice}: {problem}" for problem in _delivery_problems(invoice, copies))


def _delivery_problems(invoice, copies):
    stored = InvoicePdf.objects.filter(invoice=invoice).first()
    try:
        with stored.file.open("rb") as file:
            pdf = file.read()
        text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf), strict=True).pages)
    except (AttributeError, OSError, PyPdfError):
        yield "it has no readable PDF."
        return
    if invoice.number not in text or format_money(abs(invoice.balance_due_cents)) not in text:
        yield "its PDF lacks its number or its total."
    notices = list(invoice.notices.all())
    if [notice.recipient for notice in notices] != [invoice.account.carrier.billing_email]:
        yield f"it has {len(notices)} notices, and should have one to its carrier."
    for notice in notices:
        for message in copies[outbox.message_id(notice)]:
            attached = [part.get_content() for part in message.iter_attachments()]
            if (message["To"], attached) != (notice.recipient, [pdf]):
                yield "its mail went to another address, or without its PDF."
