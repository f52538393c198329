"""What is needed stays, though the need arose after the purge or the sweep had looked."""

from datetime import timedelta

import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db.models import CharField
from django.utils import timezone

from billing.audits.services import open_audit
from billing.crosscheck.services import start_check
from billing.crosscheck.tasks import run_bill_check
from billing.usage import purging
from billing.usage.kept import CallsNotKeptError
from billing.usage.models import CallImport
from billing.usage.services import try_again
from portal.operations import stored_files
from portal.operations.retention import strays
from tests.operations.purging import LATER, purge_on
from tests.operations.test_retention import UPLOADED, upload
from tests.support.s3 import bucket, s3_server  # noqa: F401
from tests.support.telco import HEADER, call, day


def test_an_audit_that_opens_during_a_purge_keeps_the_carriers_file(telco, monkeypatch):
    account = telco.account()
    upload(call())
    [bill] = telco.bill()
    theirs = ContentFile(f"{HEADER}\n{call()}\n".encode(), "theirs.csv")
    check = start_check(invoice=bill, file=theirs, now=UPLOADED + timedelta(days=7))
    run_bill_check(check.pk)
    telco.report(account, "2026-10-01", piu_originating=40)
    months = {"first_month": bill.month, "last_month": bill.month}
    purge_import = purging.purge_import

    def overtaken(**given):
        open_audit(account=account, subject="piu", reason="Why", today=day(LATER), **months)
        purge_import(**given)

    monkeypatch.setattr(purging, "purge_import", overtaken)
    assert purge_on().carriers_files == 0
    check.refresh_from_db()
    assert default_storage.exists(check.upload.name)
    assert default_storage.exists(check.findings_path)


def test_no_new_import_names_a_file_that_was_purged_after_its_page_was_read(telco):
    telco.account()
    as_read = upload(call())
    telco.bill()
    purge_on()
    with pytest.raises(CallsNotKeptError):
        try_again(call_import=as_read, source=None, now=UPLOADED)
    assert not CallImport.objects.exclude(upload="")


def test_the_sweep_passes_over_a_file_that_leaves_the_bucket_once_it_is_listed(db, bucket, monkeypatch):  # noqa: F811
    probe = default_storage.save("readiness/probe", ContentFile(b"ready"))
    stray = default_storage.save("calls/rejected/stray.parquet", ContentFile(b"Left by a killed import."))

    def overtaken(cursor):
        default_storage.delete(probe)
        return stored_files.named_files(cursor)

    monkeypatch.setattr(strays, "named_files", overtaken)
    assert strays.remove_strays(now=timezone.now() + timedelta(days=8)) == [stray]


def test_every_text_field_that_holds_a_path_is_known_to_the_sweep_and_the_backup():
    fields = (field for model in apps.get_models() for field in model._meta.local_concrete_fields)
    paths = {str(field) for field in fields if isinstance(field, CharField) and field.name.endswith("path")}
    assert paths == set(stored_files._PATH_FIELDS)
