"""Files that no row names: a killed import leaves them, and so does a crash between a commit and its deletions."""

from datetime import datetime, timedelta

from django.core.files.storage import default_storage
from django.db import connection

from billing.common.refusals import RefusedError
from billing.common.steps import counted
from billing.usage.store import delete_files
from portal.operations.stored_files import named_files, stored_files

SAFE_AFTER = timedelta(days=7)
"""An import writes its files long before it commits their rows."""

_FOLDERS = ("calls", "uploads/calls", "crosscheck/findings", "crosscheck/uploads", "readiness")
"""Only what holds call records, or is of no worth. A stray PDF or attachment is rare, and does no harm."""


def remove_strays(*, now: datetime, dry_run: bool = False, however_many: bool = False) -> list[str]:
    stored = [name for folder in _FOLDERS for name in stored_files(folder)]
    with connection.cursor() as cursor:
        named = named_files(cursor)
    strays = [name for name in stored if name not in named and _is_older(name, now - SAFE_AFTER)]
    if dry_run:
        return strays
    if 2 * len(strays) > len(stored) and not however_many:
        raise RefusedError(
            f"The database does not know {len(strays):,} of the {counted(len(stored), 'call file')} in storage, so "
            "none was removed. If it is the right database, run `remove_stray_files --however-many`."
        )
    delete_files(strays)
    return strays


def _is_older(name: str, than: datetime) -> bool:
    try:
        return default_storage.get_modified_time(name) < than
    except Exception:  # Each kind of storage has its own error for a file that has gone since it was listed.
        if default_storage.exists(name):
            raise
        return False
