"""Keeps what a release stores, as a new folder here: `python -m tests.releases.keep FOLDER` in its checkout."""

import gzip
import hashlib
import json
import os
import shutil
import sqlite3
import sys
from datetime import UTC, date, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

TOKEN, EMAIL, PASSWORD = "a-made-up-token", "billing@northwind.example", "a long test password"
OWN_TARIFF = """
extends: example-interstate
name: Our interstate rates
usage:
  local_switching: {rates: [{from: 2003-01-01, rate: "0.003"}]}
"""
REVISION = """
revises: granite-pa
from: 2026-08-01
usage:
  originating_access: {rates: [{rate: "0.02"}]}
"""


def live(home):
    """The first release's history, under an operator's own tariff, with a revision, a business and a member."""
    from django.core.files.base import ContentFile
    from django.core.management import call_command

    from billing.accounts.models import Account, Carrier
    from billing.accounts.services import open_account
    from billing.charges.services import start_service
    from billing.invoices.services import run_bills
    from billing.usage.services import import_calls
    from billing.workbench.services import preview_publishing, publish_filing, upload_filing
    from portal.people.models import Membership, User

    first = shutil.copytree(Path(__file__).parent / "first", home / "input")
    (home / "tariffs").mkdir(exist_ok=True)
    (home / "tariffs" / "our-interstate.yaml").write_text(OWN_TARIFF)
    scenario = first / "scenario.yaml"
    scenario.write_text(scenario.read_text().replace("bill_day: 5,", "bill_day: 5, interstate_tariff: our-interstate,"))
    call_command("migrate", verbosity=0)
    call_command("replay", scenario, "--keep", stdout=(home / "replayed").open("w"))

    now, account = datetime(2026, 10, 6, 16, tzinfo=UTC), Account.objects.get()
    filing = upload_filing(upload=ContentFile(REVISION.encode(), "august.yaml"), now=now)
    publish_filing(filing=filing, now=now, seen=preview_publishing(filing=filing, now=now).fingerprint)

    business = {"carrier": Carrier.objects.create(name="Prairie Example Hardware"), "company": account.company}
    iowa = {"tariff_code": "granite-ia", "territory": "qwest", "cic": "", "opened": date(2026, 9, 10), "bill_day": 6}
    shop = open_account(number="IA-1001", **business, **iowa)
    start_service(
        account=shop, element="business_flat_rate_line_single", quantity=1, label="5155550101", today=shop.opened
    )
    (calls := home / "retail.csv").write_text(
        "record_id,start_time,duration_seconds,line,called_number,service\n"
        "C1,2026-09-12T10:00:00,60,5155550101,3125550110,directory_assistance\n"
    )
    import_calls(path=calls, now=now)
    run_bills(now=now)

    member = Membership.objects.create(user=User.objects.create_user(EMAIL, PASSWORD), carrier=account.carrier)
    member.tokens.create(sha256=hashlib.sha256(TOKEN.encode()).hexdigest(), starts_with=TOKEN[:8])


def keep(home, folder):
    from drf_spectacular.generators import SchemaGenerator

    from billing.invoices.exports import all_bills

    folder.mkdir()
    (folder / "bills.json").write_text(json.dumps({"bills": all_bills()}, default=str, indent=1) + "\n")
    schema = json.dumps(SchemaGenerator().get_schema(public=True), default=str)
    (folder / "openapi.json.gz").write_bytes(gzip.compress(schema.encode()))
    dump = "\n".join(sqlite3.connect(home / "meetpoint.sqlite3").iterdump())
    (folder / "database.sql.gz").write_bytes(gzip.compress(dump.encode()))
    for name in ("files", "tariffs"):
        shutil.copytree(home / name, folder / name)


if __name__ == "__main__":
    import django

    with TemporaryDirectory() as name:
        os.environ.pop("DATABASE_URL", None)
        os.environ |= {"MEETPOINT_HOME": name, "DJANGO_SETTINGS_MODULE": "portal.settings"}
        django.setup()
        from billing.common.jobs import replaying

        with replaying():  # No mail and no PDFs, which keeps the folder small.
            live(Path(name))
        keep(Path(name), Path(sys.argv[1]))
