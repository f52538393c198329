"""What each forked process does. None of them shares a process group with the driver or with another."""

import json
import os
import sys
from datetime import datetime, time
from pathlib import Path

from celery.beat import PersistentScheduler
from django.conf import settings
from django.db import connection
from django.template.loader import get_template
from django.utils import timezone

from billing.accounts.models import Account
from billing.common.jobs import replaying
from billing.common.refusals import RefusedError
from billing.invoices.services import run_bills
from billing.usage.models import CallImport, ImportStatus
from billing.usage.services import import_upload
from portal.celery import app
from portal.sweeps import run_sweeps
from tests.chaos import clock, probes
from tests.chaos.comparing import books
from tests.chaos.plan import CLERK

REFUSED = 3


def play(role, log, *arguments):
    os.setsid()
    with Path(log).open("a") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    role(*arguments)


def worker(name):
    clock.follow()
    # Its pool's processes then start with these loaded.
    for account in Account.objects.all():
        _ = account.tariff, account.interstate_tariff
    get_template("invoices/pdf.html")
    connection.close()
    probes.install(app)
    alone = ("--without-mingle", "--without-gossip", "--without-heartbeat")
    app.worker_main(["--quiet", "worker", "--concurrency=1", f"--hostname={name}@chaos", "--loglevel=info", *alone])


class SimulatedScheduler(PersistentScheduler):
    """Follows the driver's clock, and notes up to when it has sent all that is due."""

    caught_up = None

    def tick(self):
        now = clock.follow()
        if (wait := super().tick()) and now != self.caught_up:
            self.caught_up = now
            Path(f"{self.schedule_filename}.caught-up").write_text(now.isoformat())
        return wait


def beat(schedule):
    clock.follow()
    app.start(["--quiet", "beat", f"--schedule={schedule}", f"--scheduler={__name__}:SimulatedScheduler"])


def clerk(step, is_retry):
    """Like a web request: only an exit status of 0 tells the clerk that it worked."""
    today = timezone.localdate(clock.follow())
    probes.install(app)
    with probes.reporting(CLERK):
        try:
            step.enter(today)
        except RefusedError as refusal:
            print(f"{step}: {refusal}", flush=True)
            if not (is_retry and step.when_repeated and step.when_repeated in str(refusal)):
                sys.exit(REFUSED)


def undisturbed(days, database, folder):
    """The same days in one process, with no broker, no worker and no fault."""
    connection.settings_dict["NAME"] = database
    settings.MEDIA_ROOT, settings.CALL_INBOX = folder / "files", folder / "inbox"
    with replaying():
        for day in days:
            now = clock.follow(timezone.make_aware(datetime.combine(day.date, time(12))))
            for step in day.steps:
                step.enter(day.date)
            assert run_sweeps() == []
            for waiting in CallImport.objects.filter(status=ImportStatus.WAITING).order_by("pk"):
                import_upload(call_import=waiting, now=now)
            assert not any(run.failure for run in run_bills(now=now))
    (folder / "books.json").write_text(json.dumps(books()))
