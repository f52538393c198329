"""A real worker and beat, on a Redis server of the test's own."""

import json
import sys
from datetime import timedelta

import pytest
import redis
from django.utils import timezone

from tariffs.rules.calendar import add_months, month_of
from tests.support.installation import SCENARIOS, free_port, wait_until
from tests.support.telco import HEADER, call

pytestmark = [pytest.mark.worker, pytest.mark.thorough]

BEAT_EVERY_SECOND = """
from portal.settings import *
for entry in CELERY_BEAT_SCHEDULE.values():
    entry["schedule"] = 1
"""
UPLOAD = """
from django.core.files.base import ContentFile
from django.utils import timezone
from billing.usage import services, tasks
Carrier.objects.update(billing_email="billing@northwind.example")
waiting = services.receive_upload(upload=ContentFile({content!r}, name="calls.csv"), now=timezone.now())
tasks.import_upload.delay(waiting.pk)
tasks.import_upload.delay(waiting.pk)
"""


def answers(url):
    try:
        return redis.Redis.from_url(url).ping()
    except redis.ConnectionError:
        return False


def test_workers_import_an_upload_and_beat_catches_up_on_bills_each_once(installation, tmp_path):
    port = free_port()
    installation.start("redis.log", "redis-server", "--port", port, "--bind", "127.0.0.1", "--save", "")
    (tmp_path / "eager_beat.py").write_text(BEAT_EVERY_SECOND)
    url = f"redis://127.0.0.1:{port}/0"
    installation.env |= {"REDIS_URL": url, "PYTHONPATH": str(tmp_path), "DJANGO_SETTINGS_MODULE": "eager_beat"}
    wait_until(lambda: answers(url), "Redis")

    # Opened two bill days ago, and nothing has run since.
    opened = add_months(month_of(timezone.localdate() - timedelta(days=1)), -2)
    setting = (SCENARIOS / "first-bill" / "scenario.yaml").read_text().partition("events:")[0]
    setting = setting.replace("2026-07-01", str(opened)).replace("bill_day: 5", "bill_day: 1")
    (tmp_path / "scenario.yaml").write_text(f"{setting}until: {opened}")
    installation.manage("migrate")
    installation.manage("replay", tmp_path / "scenario.yaml", "--keep")

    celery = (sys.executable, "-m", "celery", "--app", "portal")
    worker = installation.start("worker.log", *celery, "worker", "--concurrency", "2", "--loglevel", "info")
    calls = "\n".join([HEADER, *(call(start_time=f"{add_months(opened, each)}T09:00:00") for each in (0, 1))])
    installation.manage("shell", "--command", UPLOAD.format(content=calls.encode()))

    def succeeded(task):
        log = (installation.home / "worker.log").read_text()
        assert "Traceback" not in log, log
        return sum(f"tasks.{task}[" in line and "succeeded" in line for line in log.splitlines())

    wait_until(lambda: succeeded("import_upload") == 2, "the upload's task, delivered twice")
    installation.start("beat.log", *celery, "beat")

    def mail():
        return "".join(path.read_text() for path in installation.home.glob("mail/*"))

    wait_until(lambda: mail().count("Subject: Invoice") >= 2 and succeeded("sweep_bills") >= 4, "bills and their mail")
    installation.stop(worker)

    bills = json.loads(installation.manage("export_bills").stdout)["bills"]
    assert [(bill["number"], bill["current_charges"]) for bill in bills] == [
        ("INV-000001", "17.25"),
        ("INV-000002", "17.25"),
    ]
    assert len(list(installation.home.glob("files/invoices/*.pdf"))) == 2
    assert [mail().count(f"Subject: Invoice {bill['number']}") for bill in bills] == [1, 1]
