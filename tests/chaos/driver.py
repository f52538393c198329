"""Lives through the story: moves the clock, has the clerk enter each step, and waits for the product to catch up."""

import json
import time
from datetime import datetime, timedelta
from datetime import time as time_of_day

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.utils import timezone

from billing.common.jobs import replaying
from billing.invoices.models import BillFailure, Invoice
from billing.invoices.schedule import due_accounts
from billing.usage.models import CallImport, ImportStatus
from portal.notices.models import Notice
from tests.chaos import clock, roles
from tests.chaos.cluster import DATABASE, UNDISTURBED_DATABASE
from tests.chaos.plan import ANY_SWEEP
from tests.chaos.steps import ImportAgain
from tests.support.installation import wait_until

ROUND = timedelta(minutes=16)
"""By then beat has sent each frequent sweep again, and a silent import is presumed lost."""
SECONDS_OF_SILENCE = 0.25
SECONDS_OF_PATIENCE = 300
MOST_ROUNDS = 60


class Driver:
    def __init__(self, cluster, saboteur, story):
        self.cluster, self.saboteur, self.story = cluster, saboteur, story
        self.retries = self.rounds = self.rounds_of_two_beats = 0
        self._beats = []
        schedule = settings.CELERY_BEAT_SCHEDULE.values()
        self._sweeps = {each["task"] for each in schedule if each["schedule"] < ROUND.total_seconds()}

    def set_up(self):
        call_command("migrate", run_syncdb=True, verbosity=0, skip_checks=True)
        with replaying():
            self.story.set_up(self.cluster.folder)
        connection.close()
        self.cluster.postgres.execute(f"CREATE DATABASE {UNDISTURBED_DATABASE} TEMPLATE {DATABASE}")
        clock.set_to(_morning(self.story.days[0].date - timedelta(days=1)))
        for name in ("one", "two"):
            self.cluster.start_worker(name)
        self.cluster.start_beat()

    def undisturbed_books(self):
        folder = self.cluster.folder / "undisturbed"
        folder.mkdir()
        process = self.cluster.fork("undisturbed", self.story.days, UNDISTURBED_DATABASE, folder)
        assert self._exit_status(process) == 0, "The undisturbed run failed. See undisturbed.log."
        self._wait_for_silence()
        return json.loads((folder / "books.json").read_text())

    def live_through(self, day, faults):
        self.saboteur.waiting += faults
        if day is self.story.days[-1]:
            for fault in self.saboteur.waiting:
                fault.target = fault.target if fault.target in day.work else "bill_account"
        self.saboteur.succeeded.clear()
        self._move_clock(_morning(day.date))
        for step in day.steps:
            self._enter(step)
        self._until(self._undone_today, ROUND)
        assert timezone.localdate(clock.read()) == day.date

    def finish(self):
        """Faults whose task never came again fall on the sweeps. Then the mail gets time for its growing waits."""
        self._until(self._undealt, ROUND)
        self.saboteur.succeeded.clear()
        self._until(self._undelivered, timedelta(hours=3))

    def _enter(self, step):
        for attempt in range(MOST_ROUNDS):
            status = self._exit_status(self.cluster.fork("clerk", step, attempt > 0))
            assert status != roles.REFUSED, f"{step} was refused. See clerk.log."
            if status == 0:
                return
            self.retries += 1
            with self.saboteur.striking:  # The clerk waits until the site is back.
                pass
        raise AssertionError(f"{step} never went through. See clerk.log.")

    def _exit_status(self, process):
        self._wait(lambda: not self.cluster.is_alive(process), "a process to end")
        return process.exitcode

    def _until(self, undone, interval):
        for _ in range(MOST_ROUNDS):
            self._wait_for_silence()
            for given_up in self._ask(lambda: CallImport.objects.filter(status=ImportStatus.REFUSED, reviewed=False)):
                assert "broke off" in given_up.message, given_up.message
                self._enter(ImportAgain(given_up.pk))
            if not (left := self._ask(undone)):
                return
            self._move_clock(clock.read() + interval)
        raise AssertionError(f"After {MOST_ROUNDS} rounds of sweeps, this is still not done: {left}")

    def _ask(self, question):
        with self.saboteur.striking:
            connection.close()  # The database may have been restarted.
            return list(question())

    def _move_clock(self, moment):
        with self.saboteur.striking:
            self.cluster.mail.start()
            # A second beat lasts for one round. Then the older goes, as when beat is moved to another machine.
            if list(self.cluster.beats) == self._beats:
                self.cluster.stop_older_beats(keep=1)
            self._beats = list(self.cluster.beats)
            self.rounds += 1
            self.rounds_of_two_beats += len(self._beats) > 1
            clock.set_to(moment)

    def _wait_for_silence(self):
        def is_silent():
            saboteur = self.saboteur
            if saboteur.running or time.monotonic() - saboteur.last_heard < SECONDS_OF_SILENCE:
                return False
            return self.cluster.beats_have_reached(clock.read()) and self.cluster.redis.queue_length() == 0

        self._wait(is_silent, "the workers to empty the queue")

    def _wait(self, condition, what):
        def is_met():
            if self.saboteur.crashes:
                raise self.saboteur.crashes[0]
            with self.saboteur.striking:
                for name, process in (self.cluster.workers | self.cluster.beats).items():
                    assert self.cluster.is_alive(process), f"Worker or beat {name} has ended by itself."
            return condition()

        wait_until(is_met, what, SECONDS_OF_PATIENCE, pause=0.05)

    def _undone_today(self):
        yield from self._sweeps - self.saboteur.succeeded
        yield from (path.name for path in settings.CALL_INBOX.glob("*.csv"))
        yield from CallImport.objects.filter(status=ImportStatus.WAITING)
        yield from CallImport.objects.filter(status=ImportStatus.REFUSED, reviewed=False)
        yield from due_accounts(clock.read())
        yield from BillFailure.objects.all()

    def _undealt(self):
        for fault in self.saboteur.waiting:
            fault.target = ANY_SWEEP
        return self.saboteur.waiting

    def _undelivered(self):
        yield from self._undone_today()
        yield from Invoice.objects.filter(pdf=None)
        yield from Notice.objects.filter(sent_at=None)


def _morning(day):
    return timezone.make_aware(datetime.combine(day, time_of_day(7)))
