"""Writes a backup while the product runs.

The database comes first. A file is stored before its row is committed and never changes, so each file that a snapshot
names is whole, unless it has been deleted since. Then its row has gone too, and a newer snapshot will do.
"""

from datetime import datetime
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection

from billing.common.refusals import RefusedError
from billing.common.steps import counted
from portal.operations.backups import local
from portal.operations.backups.archive import ArchiveWriter, writing
from portal.operations.backups.database import Snapshot, take_snapshot
from portal.operations.backups.manifest import (
    DATABASE,
    FILES,
    FORMAT_VERSION,
    SECRET_KEY,
    TARIFFS,
    Manifest,
    key_fingerprint,
)
from portal.operations.stored_files import stored_files

MOST_SNAPSHOTS = 10


def back_up(*, target: Path, now: datetime, despite_missing_files: bool = False) -> Manifest:
    _refuse_unfit(target)
    with (
        TemporaryDirectory(prefix=".unfinished-backup-", dir=target.parent) as folder,
        writing(Path(folder, "draft"), target) as archive,
    ):
        dump = Path(folder, DATABASE)
        snapshot, tariffs, lost = _snapshot_with_its_files(archive, dump)
        if lost and not despite_missing_files:
            raise RefusedError(
                f"Storage lacks {counted(len(lost), 'file')} that the database names, such as {min(lost)}. "
                "No backup was written. To back up the rest, add --despite-missing-files."
            )
        # Only now: a file that no row names may be half written, and a newer snapshot might have named it.
        _copy(archive, set(stored_files()) - lost)
        with dump.open("rb") as content:
            archive.add(DATABASE, content)
        for name, text in tariffs.items():
            archive.add(TARIFFS + name, BytesIO(text))
        if local.uses_kept_key():
            archive.add(SECRET_KEY, BytesIO(local.key_file().read_bytes()))
        manifest = Manifest.model_validate(
            {
                "format": FORMAT_VERSION,
                "made_at": now,
                "engine": connection.vendor,
                "migrations": snapshot.migrations,
                "key_fingerprint": key_fingerprint(settings.SECRET_KEY),
                "members": archive.members,
                "missing": sorted(lost),
            }
        )
        archive.finish(manifest)
    return manifest


def _refuse_unfit(target: Path) -> None:
    if target.exists():
        raise RefusedError(f"{target} exists, and a backup never replaces a file.")
    if not target.parent.is_dir():
        raise RefusedError(f"There is no folder {target.parent}.")
    for folder in (settings.MEDIA_ROOT, settings.TARIFF_FOLDER, settings.CALL_INBOX):
        if target.resolve().is_relative_to(Path(folder).resolve()):
            raise RefusedError(f"Meetpoint reads {folder} itself. Write the backup somewhere else.")
    if "django_migrations" not in connection.introspection.table_names():
        raise RefusedError("The database is empty. Check DATABASE_URL and MEETPOINT_HOME.")


def _snapshot_with_its_files(archive: ArchiveWriter, dump: Path) -> tuple[Snapshot, dict[str, bytes], set[str]]:
    """Also the tariff files as they then were, and the files that are lost: missing, and still named."""
    missed_before: set[str] = set()
    for _ in range(MOST_SNAPSHOTS):
        tariffs = local.tariff_files()
        snapshot = take_snapshot(dump)
        if tariffs != local.tariff_files():
            continue
        missed = _copy(archive, snapshot.files)
        if missed <= missed_before:
            return snapshot, tariffs, missed
        missed_before |= missed
    raise RefusedError(f"Files changed during each of {MOST_SNAPSHOTS} tries. No backup was written. Try again later.")


def _copy(archive: ArchiveWriter, names: set[str]) -> set[str]:
    """Returns those that are not there."""
    missed = set()
    for name in sorted(name for name in names if FILES + name not in archive.members):
        try:
            with default_storage.open(name) as content:
                content.read(0)  # S3 fetches on the first read, which must fail before the member is begun.
                archive.add(FILES + name, content)
        except Exception:
            if default_storage.exists(name):
                raise
            missed.add(name)
    return missed
