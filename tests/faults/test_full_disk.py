"""The system really refuses the write, part of the way through, as the limit on a file's size makes it do."""

import random
import resource
from contextlib import contextmanager
from unittest.mock import patch

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import OperationalError, connection
from django.utils import timezone

from billing.common.disk import DiskStorage
from billing.common.jobs import replaying
from billing.invoices.models import Invoice, InvoicePdf
from billing.invoices.pdf import stored_pdf
from billing.invoices.services import run_bills
from billing.usage.models import CallImport, CallPart
from billing.usage.services import import_upload, receive_upload
from disputes.models import Attachment
from portal.verification.services import find_faults
from tests.support.books import everything_stored
from tests.support.telco import HEADER, call, day

EVIDENCE = random.Random(0).randbytes(50_000)


@pytest.fixture(autouse=True)
def _on_disk(settings):
    settings.STORAGES = settings.STORAGES | {"default": {"BACKEND": "billing.common.disk.DiskStorage"}}


@pytest.fixture
def telco(mailed_telco):
    return mailed_telco


@contextmanager
def disk_full_after(size):
    """The limit binds the whole process, so it is set only while a file is stored. The database has room."""
    save, usual = DiskStorage._save, resource.getrlimit(resource.RLIMIT_FSIZE)

    def save_within_limit(*arguments):
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
        try:
            return save(*arguments)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, usual)

    with patch.object(DiskStorage, "_save", save_within_limit), pytest.raises(OSError, match="File too large"):
        yield


@pytest.fixture
def files(settings):
    return lambda: sorted(path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file())


def test_an_import_counts_nothing_until_there_is_room_for_all_of_it(telco, on, files):
    on("2026-09-01")
    telco.account()
    calls = [call(start_time="2026-08-02T09:00:00"), *(call(duration_seconds=each) for each in range(1, 3000))]
    upload = ContentFile("\n".join([HEADER, *calls]).encode(), name="calls.csv")
    with disk_full_after(10_000):
        receive_upload(upload=upload, now=timezone.now())
    assert (CallImport.objects.count(), files()) == (0, [])

    waiting = receive_upload(upload=upload, now=timezone.now())
    with disk_full_after(10_000):  # The first day's file fits.
        import_upload(call_import=waiting, now=timezone.now())
    assert (CallPart.objects.count(), len(files())) == (0, 1)

    assert import_upload(call_import=CallImport.objects.get(), now=timezone.now()).accepted == 3000
    assert telco.bill()[0].groups.get().calls == 3000
    assert find_faults() == []


def test_half_a_pdf_is_never_kept(telco, files):
    with replaying():
        invoice = telco.monthly_bill()
    with disk_full_after(5):
        stored_pdf(invoice)
    assert (InvoicePdf.objects.count(), files()) == (0, [])
    assert stored_pdf(invoice).file.read() == b"%PDF ETC-000001"


def test_a_dispute_whose_attachment_does_not_fit_is_not_filed(telco, files):
    invoice = telco.monthly_bill()
    before = everything_stored(), files()
    with disk_full_after(len(EVIDENCE) - 1):  # Only closing the file finds that out.
        telco.dispute(invoice, "10.00", attachments=[ContentFile(EVIDENCE, name="evidence.bin")])
    assert (everything_stored(), files()) == before
    telco.dispute(invoice, "10.00", attachments=[ContentFile(EVIDENCE, name="evidence.bin")])
    assert Attachment.objects.get().file.read() == EVIDENCE


def test_a_write_that_fails_spares_the_file_that_had_its_name_first():
    name = default_storage.save("evidence.bin", ContentFile(b"first"))
    with disk_full_after(100):
        default_storage._save(name, ContentFile(EVIDENCE))  # As when both writers had found the name free.
    with default_storage.open(name) as file:
        assert (file.read(), default_storage.listdir("")[1]) == (b"first", [name])


@pytest.mark.embedded
@pytest.mark.skipif(connection.vendor != "sqlite", reason="About SQLite's own file")
def test_a_full_sqlite_database_takes_a_bill_whole_or_not_at_all(telco):
    for number in range(1, 9):
        telco.service(telco.account(f"PA-{number:04d}"))
    connection.cursor().execute("VACUUM")  # No free pages are left from other tests.
    connection.cursor().execute("PRAGMA max_page_count = 1")  # It cannot go below the size that it has.
    try:
        failures = [run.failure for run in run_bills(now=day("2026-09-05"))]
    except OperationalError as error:  # There was no room to note the failure either.
        failures = [str(error)]
    finally:
        connection.close()
    assert "disk is full" in failures[-1]
    assert (Invoice.objects.count() < 8, find_faults()) == (True, [])
    telco.bill()
    assert sorted(Invoice.objects.values_list("sequence", "balance_due_cents")) == [(n, 100_000) for n in range(1, 9)]
    assert find_faults() == []
