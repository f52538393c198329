"""Backs one installation up, and restores it as another."""

import gzip
import json
import shutil
import sqlite3
import stat

import pytest

from tests.releases.test_stored_data import FIRST, within
from tests.support.installation import ROOT, SCENARIOS, Installation
from tests.support.s3 import bucket, s3_server  # noqa: F401

pytestmark = pytest.mark.thorough

PREPARE = """
from django.core.files.base import ContentFile
from django.core.management import call_command
from django.utils import timezone
from billing.invoices.models import Invoice, InvoicePdf
from portal.notices.models import Notice
from portal.people.two_factor import EncryptingAdapter
call_command("migrate", verbosity=0)
call_command("replay", {scenario!r}, "--keep")
InvoicePdf.objects.create(invoice=Invoice.objects.get(), file=ContentFile(b"As it was sent", "first.pdf"))
secret = EncryptingAdapter().encrypt("JBSWY3DP")
Notice.objects.create(recipient="ap@northwind.example", subject="Waiting", body=secret, next_try_at=timezone.now())
"""


def test_a_restored_installation_has_the_same_books_and_bills_on(installation, tmp_path, bucket):  # noqa: F811
    """From disk to a bucket, and from there to disk again."""
    (installation.home / "tariffs").mkdir()
    (installation.home / "tariffs" / "own-pa.yaml").write_text("extends: granite-pa\nname: Our own\n")
    installation.manage("shell", "-c", PREPARE.format(scenario=str(SCENARIOS / "first-bill" / "scenario.yaml")))
    bills = installation.manage("export_bills").stdout
    installation.manage("backup", tmp_path / "first.zip")

    with Installation(tmp_path / "second") as second, Installation(tmp_path / "third") as third:
        second.env |= {name: value for name, value in bucket.env.items() if name != "SECRET_KEY"}
        assert "The books agree: 1 account, 1 invoice." in second.manage("restore", tmp_path / "first.zip").stdout
        assert "invoices/first.pdf" in bucket.names()
        second.manage("backup", tmp_path / "second.zip")

        assert "The books agree" in third.manage("restore", tmp_path / "second.zip").stdout
        assert third.manage("export_bills").stdout == bills
        assert stat.S_IMODE((third.home / "secret-key").stat().st_mode) == 0o600
        script = (ROOT / "tests" / "operations" / "after_restore.py").read_text()
        assert json.loads(third.manage("shell", "--no-imports", "-c", script).stdout) == {
            "old_mail_tries": 0,
            "secret": "JBSWY3DP",
            "guarded": True,
            "own_tariff": "own-pa",
            "pdf": "As it was sent",
            "next_bills": ["INV-000002"],
            "faults": [],
        }


@pytest.mark.embedded
def test_a_backup_of_the_first_releases_data_is_migrated_as_it_is_restored(tmp_path):
    with Installation(tmp_path / "old", sqlite=True) as old, Installation(tmp_path / "new", sqlite=True) as new:
        shutil.copytree(FIRST / "files", old.home / "files")
        with sqlite3.connect(old.home / "meetpoint.sqlite3") as database:
            database.executescript(gzip.decompress((FIRST / "database.sql.gz").read_bytes()).decode())
        old.manage("backup", tmp_path / "old.zip")
        assert "The books agree" in new.manage("restore", tmp_path / "old.zip").stdout
        bills = json.loads((FIRST / "bills.json").read_text())["bills"]
        assert within(bills, json.loads(new.manage("export_bills").stdout)["bills"]) == bills
