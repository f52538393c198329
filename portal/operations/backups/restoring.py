"""Fills an empty installation from a backup. Everything is checked before anything is written."""

import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from zipfile import ZipFile

from django.conf import settings
from django.contrib.sessions.models import Session
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from billing.common.refusals import RefusedError
from portal.notices.models import Notice
from portal.operations.backups import local
from portal.operations.backups.archive import checked_archive
from portal.operations.backups.database import load_snapshot
from portal.operations.backups.manifest import DATABASE, FILES, SECRET_KEY, TARIFFS, Manifest, key_fingerprint
from portal.operations.models import LastRun, RunningJob
from portal.operations.stored_files import stored_files

HELD_MAIL = "Held by a restore: it may have been sent after the backup was made. Send it again if it was not."


def restore(*, source: Path, with_another_key: bool = False) -> tuple[Manifest, int]:
    """Also returns how many unsent mails it held back."""
    _refuse_unless_empty()
    with checked_archive(source) as (archive, manifest):
        _refuse_if_foreign(manifest)
        _refuse_other_tariffs(archive, manifest)
        takes_key = SECRET_KEY in manifest.members and local.uses_kept_key()
        if not takes_key and not with_another_key:
            _refuse_other_key(manifest)
        # The database comes last, so that an installation that has one has its files too.
        with _undone_on_failure() as undo:
            _restore_files(archive, manifest, undo)
            if takes_key:
                undo.callback(_keep_key, local.key_file().read_bytes())
                _keep_key(archive.read(SECRET_KEY))
            with NamedTemporaryFile(dir=settings.HOME, prefix=".restoring-") as dump, archive.open(DATABASE) as content:
                shutil.copyfileobj(content, dump)
                dump.flush()
                load_snapshot(Path(dump.name))
    held = Notice.objects.filter(sent_at=None).exclude(next_try_at=None).update(next_try_at=None, problem=HELD_MAIL)
    if takes_key:
        settings.SECRET_KEY = local.key_file().read_text().strip()
    call_command("migrate", verbosity=0)  # Which also installs the append-only triggers.
    for model in (Session, RunningJob, LastRun):
        model._default_manager.all().delete()
    return manifest, held


def _refuse_unless_empty() -> None:
    if connection.introspection.table_names():
        raise RefusedError("The database is not empty. Restore into a new one, without running `migrate` first.")
    if stored := next(stored_files(), None):
        raise RefusedError(f"The file storage is not empty: it holds {stored}. Restore into a new folder or bucket.")


def _refuse_if_foreign(manifest: Manifest) -> None:
    if manifest.engine != connection.vendor:
        raise RefusedError(f"This is a backup of {manifest.engine}, and the database here is {connection.vendor}.")
    migrations = MigrationLoader(None).disk_migrations
    known = {*migrations, *(tuple(old) for each in migrations.values() for old in each.replaces)}
    if unknown := [each for each in manifest.migrations if each not in known]:
        raise RefusedError(f"This backup is from a newer release: it has {'.'.join(unknown[0])}. Upgrade first.")


def _refuse_other_tariffs(archive: ZipFile, manifest: Manifest) -> None:
    for name, content in local.tariff_files().items():
        if TARIFFS + name not in manifest.members or archive.read(TARIFFS + name) != content:
            raise RefusedError(f"{settings.TARIFF_FOLDER} is not empty, and its {name} is not the backup's.")


def _refuse_other_key(manifest: Manifest) -> None:
    if manifest.key_fingerprint not in map(key_fingerprint, (settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS)):
        cure = (
            "Unset SECRET_KEY to use the one in the backup"
            if SECRET_KEY in manifest.members
            else "Set SECRET_KEY to it"
        )
        raise RefusedError(
            f"This backup was made under another secret key, which two-step sign-in depends on. {cure}. "
            "If it is lost, add --with-another-key, and then run `reset_two_factor` for each user."
        )


@contextmanager
def _undone_on_failure() -> Iterator[ExitStack]:
    with ExitStack() as undo:
        yield undo
        undo.pop_all()


def _restore_files(archive: ZipFile, manifest: Manifest, undo: ExitStack) -> None:
    for name in manifest.under(FILES):
        undo.callback(default_storage.delete, name)
        with archive.open(FILES + name) as content:
            if default_storage.save(name, File(content)) != name:
                raise RefusedError(f"Storage would not keep {name} under that name. Is something else writing to it?")
    for name in manifest.under(TARIFFS):
        if not (path := Path(settings.TARIFF_FOLDER, name)).exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            undo.callback(path.unlink, missing_ok=True)
            path.write_bytes(archive.read(TARIFFS + name))


def _keep_key(key: bytes) -> None:
    with NamedTemporaryFile(dir=local.key_file().parent, delete=False) as draft:
        draft.write(key)
        draft.flush()
        os.fsync(draft.fileno())
    Path(draft.name).replace(local.key_file())
