"""A throw-away database and file folder, of the same kind as the configured ones."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from uuid import uuid4

from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.test.utils import override_settings


@contextmanager
def scratch_installation() -> Iterator[None]:
    with (
        TemporaryDirectory(prefix="meetpoint-replay-") as folder,
        override_settings(MEDIA_ROOT=Path(folder) / "files"),
        # The tables come straight from the models, which is several times as fast.
        override_settings(MIGRATION_MODULES={app.label: None for app in apps.get_app_configs()}),
        _scratch_schema() if connection.vendor == "postgresql" else _connected_with(NAME=Path(folder) / "db.sqlite3"),
    ):
        call_command("migrate", run_syncdb=True, verbosity=0)
        yield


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
