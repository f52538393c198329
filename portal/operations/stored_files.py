"""The files in storage, and those that the database names."""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.core.files.storage import default_storage
from django.db import connection
from django.db.models import FileField

_PATH_FIELDS = ("usage.CallPart.path", "crosscheck.BillCheck.findings_path", "crosscheck.PiuStudy.findings_path")
"""Text fields that name a stored file. Every FileField does too."""


def named_files(cursor: Any) -> set[str]:
    """`cursor` may be on a snapshot. In plain SQL, so that a database that awaits a migration can be backed up."""
    names: set[str] = set()
    for table, column in _columns():
        cursor.execute(f"SELECT {connection.ops.quote_name(column)} FROM {connection.ops.quote_name(table)}")
        names.update(name for (name,) in cursor.fetchall() if name)
    return names


def _columns() -> Iterator[tuple[str, str]]:
    tables = connection.introspection.table_names()
    for model in apps.get_models():
        table, fields = model._meta.db_table, model._meta.local_concrete_fields
        columns = {field.column for field in fields if isinstance(field, FileField) or str(field) in _PATH_FIELDS}
        if columns and table in tables:
            with connection.cursor() as cursor:
                present = [each.name for each in connection.introspection.get_table_description(cursor, table)]
            yield from ((table, column) for column in present if column in columns)


def stored_files(folder: str = "") -> Iterator[str]:
    try:
        folders, names = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    prefix = f"{folder}/" if folder else ""
    yield from (prefix + name for name in sorted(names) if name not in ("", "."))
    for name in sorted(folders):
        yield from stored_files(prefix + name)
