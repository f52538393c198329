"""Whether each part that the product needs is working."""

import logging
import threading
import time
from collections.abc import Callable
from datetime import timedelta
from uuid import uuid4

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import connection
from django.utils import timezone
from redis import Redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from billing.common.commands import require_migrated_database
from portal.operations.last_runs import HEARTBEAT, ran_within

logger = logging.getLogger(__name__)

SECONDS_TO_ANSWER = 2.0
SECONDS_AN_ANSWER_HOLDS = 5.0


def _database() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")


def _jobs() -> None:
    """Beat schedules the heartbeat and a worker records it, so it stops when either does."""
    if not ran_within(HEARTBEAT, timedelta(minutes=settings.JOBS_STALLED_AFTER_MINUTES), timezone.now()):
        raise TimeoutError(f"No heartbeat in {settings.JOBS_STALLED_AFTER_MINUTES} minutes.")


def _storage() -> None:
    """By writing, since a full or read-only disk can still be read."""
    default_storage.delete(default_storage.save(f"readiness/{uuid4().hex}", ContentFile(b"ready")))


def _broker() -> None:
    if settings.REDIS_URL:
        waits = {"socket_connect_timeout": SECONDS_TO_ANSWER, "socket_timeout": SECONDS_TO_ANSWER}
        with Redis.from_url(settings.REDIS_URL, retry=Retry(NoBackoff(), 0), **waits) as broker:
            broker.ping()


def _passes(part: str, check: Callable[[], None]) -> bool:
    try:
        check()
    except Exception as error:
        logger.warning("Not ready: %s. %s: %s", part, type(error).__name__, error)
        return False
    return True


class _Probe(threading.Thread):
    """Apart from the request, for a part that may hang."""

    def __init__(self, part: str, check: Callable[[], None]) -> None:
        super().__init__(name=part, daemon=True)
        self._check, self.passed = check, False
        self.start()

    def run(self) -> None:
        self.passed = _passes(self.name, self._check)


class Readiness:
    """One for each process. However often it is asked, it looks only every few seconds."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._probes: dict[str, _Probe] = {}
        self._migrated = False
        self._failing: list[str] = []
        self._holds_until = float("-inf")

    def failing_parts(self) -> list[str]:
        with self._lock:
            if time.monotonic() >= self._holds_until:
                self._failing = self._look()
                self._holds_until = time.monotonic() + SECONDS_AN_ANSWER_HOLDS
            return self._failing

    def _look(self) -> list[str]:
        for part, check in (("storage", _storage), ("broker", _broker)):
            if part not in self._probes or not self._probes[part].is_alive():
                self._probes[part] = _Probe(part, check)
        failing = self._in_the_database()
        deadline = time.monotonic() + SECONDS_TO_ANSWER
        for probe in self._probes.values():
            probe.join(max(0, deadline - time.monotonic()))
        return failing + [part for part, probe in self._probes.items() if not probe.passed]

    def _in_the_database(self) -> list[str]:
        if not _passes("database", _database):
            return ["database"]
        # Reading the migrations is slow, and they cannot change while this process runs.
        self._migrated = self._migrated or _passes("migrations", require_migrated_database)
        if not self._migrated:
            return ["migrations"]
        return [] if _passes("jobs", _jobs) else ["jobs"]
