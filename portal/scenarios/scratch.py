"""A throw-away database of the same kind as the configured one, and a throw-away folder for files."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from uuid import uuid4

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.test.utils import override_settings

from billing.common.models import TariffFile
from billing.common.stored_tariffs import look_again, stored_versions

_ON_DISK = {"default": {"BACKEND": "django.core.files.storage.FileSystemStorage"}}


@contextmanager
def scratch_installation() -> Iterator[None]:
    """It has the installation's tariffs, and nothing else of it."""
    look_again()
    published = list(TariffFile.objects.values("name", "text", "sha256")) if stored_versions() else []
    with (
        TemporaryDirectory(prefix="meetpoint-replay-") as folder,
        override_settings(MEDIA_ROOT=Path(folder) / "files", STORAGES=settings.STORAGES | _ON_DISK),
        # The tables come straight from the models, which is several times as fast.
        override_settings(MIGRATION_MODULES={app.label: None for app in apps.get_app_configs()}),
        _scratch_schema() if connection.vendor == "postgresql" else _connected_with(NAME=Path(folder) / "db.sqlite3"),
    ):
        call_command("migrate", run_syncdb=True, verbosity=0)
        TariffFile.objects.bulk_create(TariffFile(**each) for each in published)
        try:
            yield
        finally:
            look_again()


@contextmanager
def _scratch_schema() -> Iterator[None]:
    """A schema and not a database, so that the role needs no right to create databases."""
    schema = f"replay_{uuid4().hex}"
    options = connection.settings_dict["OPTIONS"]
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE SCHEMA {schema}")
    try:
        with _connected_with(OPTIONS={**options, "options": f"{options.get('options', '')} -c search_path={schema}"}):
            yield
    finally:
        with connection.cursor() as cursor:
            cursor.execute(f"DROP SCHEMA {schema} CASCADE")


@contextmanager
def _connected_with(**changes: Any) -> Iterator[None]:
    original = {key: connection.settings_dict[key] for key in changes}
    connection.close()
    connection.settings_dict.update(changes)
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict.update(original)
