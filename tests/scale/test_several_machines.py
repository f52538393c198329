"""Three machines, each with an empty folder of its own, that share a database, a broker and a bucket.

The test's own process is the web server.
"""

import io
import os
import sys
from contextlib import ExitStack
from datetime import timedelta
from urllib.parse import urlsplit

import pytest
import redis
from celery import Celery
from django.core.files.base import ContentFile
from django.db import connection
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from billing.common.jobs import replaying
from billing.invoices.models import InvoicePdf
from billing.usage.models import CallImport, ImportStatus
from billing.usage.services import receive_upload
from portal.people.models import Membership, User
from portal.verification.services import find_faults
from tariffs.rules.calendar import add_months, month_of
from tests.support.filings import publish, upload, virginia
from tests.support.installation import Installation, free_port, wait_until
from tests.support.telco import BLUEBIRD, HEADER, call, csv_rows

pytestmark = pytest.mark.worker

WORKERS = ("east", "west")


def answers(url):
    try:
        return redis.Redis.from_url(url).ping()
    except redis.ConnectionError:
        return False


@pytest.fixture
def send(committing_db, bucket, tmp_path):
    """`send(worker, task, id)` gives a task to that worker alone."""
    if connection.vendor != "postgresql":
        pytest.skip("Machines share PostgreSQL")
    database = urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{connection.settings_dict['NAME']}").geturl()
    broker = f"redis://127.0.0.1:{(port := free_port())}/0"
    with ExitStack() as running:
        server = running.enter_context(Installation(tmp_path / "broker", sqlite=True))
        server.start("redis.log", "redis-server", "--port", port, "--bind", "127.0.0.1", "--save", "")
        wait_until(lambda: answers(broker), "Redis")
        for name in WORKERS:
            machine = running.enter_context(Installation(tmp_path / name, sqlite=True))
            machine.env |= bucket.env | {"DATABASE_URL": database, "REDIS_URL": broker}
            worker = ("worker", "--concurrency", "1", "--hostname", name, "--queues", f"celery,{name}")
            machine.start("worker.log", sys.executable, "-m", "celery", "--app", "portal", *worker)
        sender = running.enter_context(Celery(broker=broker, set_as_current=False, fixups=[]))
        yield lambda worker, task, record: sender.send_task(task, [record], queue=worker)


def test_calls_tariffs_and_pdfs_pass_between_machines_that_share_no_folder(send, committed_telco, bucket, tmp_path):
    opened = add_months(month_of(timezone.localdate() - timedelta(days=1)), -1) + timedelta(days=1)
    accounts = [
        committed_telco.account("VA-5101", opened=opened, bill_day=1),
        committed_telco.account("VA-0522", BLUEBIRD, opened=opened, bill_day=1),
    ]
    # Each worker imports a file, and so has read the tariffs before they change.
    for worker, account in zip(WORKERS, accounts, strict=True):
        row = call("VA", record_id=f"read-by-{worker}", cic=account.cic, start_time=f"{opened}T09:00:00")
        with replaying():  # This process would run the task itself.
            waiting = receive_upload(upload=ContentFile(f"{HEADER}\n{row}".encode(), "calls.csv"), now=timezone.now())
        send(worker, "billing.usage.tasks.import_upload", waiting.pk)
    wait_until(lambda: CallImport.objects.filter(status=ImportStatus.IMPORTED).count() == 2, "the imports", 300)
    publish(upload(virginia(opened)), timezone.now())

    for worker, account in zip(reversed(WORKERS), accounts, strict=True):
        send(worker, "billing.invoices.tasks.bill_account", account.pk)
    wait_until(lambda: InvoicePdf.objects.count() == 2, "the bills and their PDFs")

    for worker, account in zip(WORKERS, accounts, strict=True):
        invoice, user = account.invoices.get(), User.objects.create_user(f"{worker}@carrier.example")
        Membership.objects.create(user=user, carrier=account.carrier)
        (client := Client()).force_login(user)
        pdf = PdfReader(io.BytesIO(b"".join(client.get(reverse("invoice-pdf", args=[invoice.pk])))))
        calls = csv_rows(client.get(reverse("group-calls", args=[invoice.pk, 1])))
        assert invoice.lines.get(element="switched_access").cents == 4000
        assert invoice.number in pdf.pages[0].extract_text()
        assert [each["record_id"] for each in calls] == [f"read-by-{worker}"]
    assert find_faults() == []
    folders = [name.partition("/")[0] for name in bucket.names()]
    assert (folders.count("calls"), folders.count("invoices")) == (2, 2)
    assert [path for kind in ("csv", "parquet", "pdf", "yaml") for path in tmp_path.rglob(f"*.{kind}")] == []
