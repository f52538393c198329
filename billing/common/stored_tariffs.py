"""The tariff files in the database, which every machine shares.

Which ones there are is asked once for each request, task or transaction, and not each time that a rate is needed.
"""

import hashlib
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from celery.signals import task_prerun
from django.core.signals import request_started
from django.db import OperationalError, ProgrammingError, connection, transaction
from django.db.models.signals import post_migrate

from billing.common.models import TariffFile
from billing.common.precompiled import Precompiled
from tariffs.decoding import codec_for

SECONDS_TRUSTED_OUTSIDE_A_TRANSACTION = 2

Versions = tuple[tuple[str, str], ...]
"""The name and digest of each, oldest first."""


@dataclass(frozen=True)
class _Reading:
    versions: Versions
    at: float
    mark: tuple[int, Callable[[], None]] | None
    """A callback, and its place among those that wait for the commit. Django drops it at a commit or a rollback."""

    @property
    def holds(self) -> bool:
        if self.mark is None:
            return not connection.in_atomic_block and time.monotonic() - self.at < SECONDS_TRUSTED_OUTSIDE_A_TRANSACTION
        place, callback = self.mark
        return any(waiting[1] is callback for waiting in connection.run_on_commit[place : place + 1])


class _OfThisThread(threading.local):
    reading: _Reading | None = None


_last = _OfThisThread()
_VERSIONS = Precompiled(lambda: TariffFile.objects.values_list("name", "sha256"))


def stored_versions() -> Versions:
    if not (_last.reading and _last.reading.holds):
        versions, mark = _read_versions(), None
        if connection.in_atomic_block:
            mark = len(connection.run_on_commit), lambda: None
            transaction.on_commit(mark[1])
        _last.reading = _Reading(versions, time.monotonic(), mark)
    return _last.reading.versions


def look_again(**_: Any) -> None:
    """The next use of a tariff asks the database whether any has been published."""
    _last.reading = None


for _signal in (request_started, task_prerun, post_migrate):
    _signal.connect(look_again)


def _read_versions() -> Versions:
    if connection.vendor == "sqlite" and connection.connection is None and not _sqlite_file_exists():
        return ()
    try:
        return tuple(_VERSIONS.rows())
    except (OperationalError, ProgrammingError):
        if TariffFile._meta.db_table in connection.introspection.table_names():
            raise
        return ()  # Before `migrate`.


def _sqlite_file_exists() -> bool:
    """Asking SQLite would create it."""
    return Path(connection.settings_dict["NAME"]).exists()


def texts_in_force(versions: Versions) -> dict[str, str]:
    """By name. That of a withdrawn file is empty."""
    digests = dict(versions)
    texts = dict(TariffFile.objects.filter(sha256__in=list(digests.values())).values_list("sha256", "text"))
    return {name: texts[digest] for name, digest in digests.items()}


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def text_of(content: bytes) -> str:
    return content.decode(*codec_for(content)).replace("\0", "")


def store_tariff_file(name: str, content: bytes) -> None:
    """It is in force for everybody when the transaction commits. No content withdraws the file."""
    TariffFile.objects.create(name=name, text=text_of(content), sha256=digest_of(content))
    look_again()
