"""Collects the call files that switches leave in a folder. A subfolder names the source."""

import fcntl
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.core.files import File
from django.utils import timezone
from django.utils.text import slugify

from billing.common.refusals import RefusedError
from billing.common.uploads import MEGABYTE, printable
from billing.usage.importing import MOST_FILE_BYTES
from billing.usage.models import CallImport, CallSource, ImportStatus
from billing.usage.withdrawing import withdraw_import

logger = logging.getLogger(__name__)

QUIET_FOR = timedelta(minutes=2)
KEPT_FOR = timedelta(days=7)
UNFINISHED_SUFFIXES = (".part", ".partial", ".filepart", ".tmp", ".temp", ".crdownload")

_COLLECTED = ".collected"


def collect(*, now: datetime) -> list[CallImport]:
    """Each finished file becomes a waiting import. If this is cut short, a file is at worst collected twice."""
    inbox = Path(settings.CALL_INBOX)
    inbox.mkdir(parents=True, exist_ok=True)
    with (inbox / ".lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return []  # Another collector is at work.
        folders = [(inbox, None), *((inbox / source.name, source) for source in CallSource.objects.all())]
        collected = []
        for folder, source in folders:
            with _going_on_after_failure(folder):
                _tidy(folder, now)
            for path in _files(folder):
                with _going_on_after_failure(path):
                    if _is_quiet(path, now):
                        collected.append(_collect(path, source, now))
        return collected


@contextmanager
def _going_on_after_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError:
        logger.exception("%s could not be collected", path)


def _short(name: str) -> str:
    return printable(name).encode()[-150:].decode(errors="ignore")


def left_behind(*, now: datetime) -> list[str]:
    """Files that have lain in the inbox for an hour, as one does in a folder that is no source's."""
    inbox = Path(settings.CALL_INBOX)
    found = []
    for folder, subfolders, names in os.walk(inbox):
        subfolders[:] = [name for name in subfolders if not name.startswith(".")]
        for path in (Path(folder, name) for name in names if not name.startswith(".")):
            with suppress(OSError):
                if _last_change(path) < (now - timedelta(hours=1)).timestamp():
                    found.append(printable(str(path.relative_to(inbox))))
    return sorted(found)


def _files(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()) if folder.is_dir() else ():
        unfinished = (
            path.name.startswith((".", "~$", "Thumbs.db", "desktop.ini")) or path.suffix.lower() in UNFINISHED_SUFFIXES
        )
        if path.is_file() and not path.is_symlink() and not unfinished:
            yield path


def _last_change(path: Path) -> float:
    status = path.lstat()
    return max(status.st_mtime, status.st_ctime)  # A copy may keep its original's time, but not its inode's.


def _is_quiet(path: Path, now: datetime) -> bool:
    return _last_change(path) <= (now - QUIET_FOR).timestamp()


def _collect(path: Path, source: CallSource | None, now: datetime) -> CallImport:
    name, size = _short(path.name), path.stat().st_size
    call_import = CallImport(name=name, source=source, received_at=now, imported_by="inbox")
    (path.parent / _COLLECTED).mkdir(exist_ok=True)
    if size > MOST_FILE_BYTES:
        call_import.status = ImportStatus.REFUSED
        call_import.message = f"The file is larger than the limit of {MOST_FILE_BYTES // MEGABYTE:,} MB."
        size = -1  # Meetpoint has no copy, so this one is never deleted.
    else:
        with path.open("rb") as file:
            call_import.upload.save(f"inbox-{slugify(name)}", File(file), save=False)
    call_import.save()
    path.rename(path.parent / _COLLECTED / f"{call_import.pk}_{size}_{name}")
    return call_import


def _tidy(folder: Path, now: datetime) -> None:
    """A collected file is kept for a while, because a writer that had only paused may still add to it."""
    for path in (folder / _COLLECTED).glob("[0-9]*_[0-9]*_*"):
        import_id, size, name = path.name.split("_", 2)
        if str(path.stat().st_size) != size:
            _take_back(int(import_id), now)
            path.rename(folder / f"{import_id}-grown-{_short(name)}")
        elif _last_change(path) < (now - KEPT_FOR).timestamp():
            path.unlink()


def _take_back(import_id: int, now: datetime) -> None:
    """Its last line may have been cut short. If it is billed already, the whole file only adds the rest."""
    reason = "The file grew after it was collected, and is collected again."
    earlier = CallImport.objects.filter(pk=import_id)
    earlier.filter(status=ImportStatus.WAITING).update(status=ImportStatus.WITHDRAWN, message=reason)
    for call_import in earlier:
        with suppress(RefusedError):
            withdraw_import(call_import=call_import, reason=reason, today=timezone.localdate(now), by="the inbox")
