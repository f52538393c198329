"""The database marks each change itself, so that bulk writes and SQL typed by hand are not missed.

Like the append-only guards, the triggers are lifted for a `migrate` and installed after it.
Until one has succeeded, nothing is remembered.
"""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.base.base import BaseDatabaseWrapper

from portal.memory.marks import LARGEST_TOKEN, stop_trusting_marks, trust_marks_again
from portal.memory.models import EVERYBODY, ChangeMark
from portal.memory.watched import WATCHED

_MARKS = ChangeMark._meta.db_table
_ROWS_OF_EVENT = {"INSERT": ("NEW",), "UPDATE": ("OLD", "NEW"), "DELETE": ("OLD",)}


def _carrier_of(model: Any, path: str | None, row: str) -> str:
    """An SQL expression."""
    if path is None:
        return str(EVERYBODY)
    first, *rest = path.split("__")
    field = model._meta.get_field(first)
    found = f"{row}.{field.column}"
    for name in rest:
        parent = field.related_model._meta
        field = parent.get_field(name)
        found = f"(SELECT {field.column} FROM {parent.db_table} WHERE id = {found})"
    return found


def _on_postgresql(name: str, model: Any, path: str | None, event: str) -> str:
    """One mark for each carrier in a statement, however many rows it has."""
    sides = _ROWS_OF_EVENT[event]
    key = model._meta.get_field(path.partition("__")[0]).column if path else "TRUE"
    keys = " UNION ".join(f"SELECT DISTINCT {key} FROM {side}_rows" for side in sides)
    return f"""
        CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            INSERT INTO {_MARKS} (carrier_number, token) SELECT carrier, 1 + random() * {LARGEST_TOKEN}
            FROM (SELECT DISTINCT {_carrier_of(model, path, "changed")} AS carrier FROM ({keys}) AS changed) AS found
            WHERE carrier IS NOT NULL;
            RETURN NULL;
        END $$;
        CREATE OR REPLACE TRIGGER {name} AFTER {event} ON {model._meta.db_table}
        REFERENCING {" ".join(f"{side} TABLE AS {side}_rows" for side in sides)}
        FOR EACH STATEMENT EXECUTE FUNCTION {name}()"""


def _on_sqlite(name: str, model: Any, path: str | None, event: str) -> str:
    """Its triggers run for every row. But it has one writer at a time, so a carrier's mark can be replaced."""
    marking = (
        f"""INSERT INTO {_MARKS} (id, carrier_number, token)
        SELECT -carrier, carrier, 1 + abs(random() % {LARGEST_TOKEN})
        FROM (SELECT {_carrier_of(model, path, side)} AS carrier) WHERE carrier IS NOT NULL
        ON CONFLICT (id) DO UPDATE SET token = excluded.token;"""
        for side in _ROWS_OF_EVENT[event]
    )
    return f"CREATE TRIGGER IF NOT EXISTS {name} AFTER {event} ON {model._meta.db_table} BEGIN {''.join(marking)} END"


def _triggers(connection: BaseDatabaseWrapper) -> Iterator[tuple[str, Any, str | None, str]]:
    """Name, model, way to the carrier and event of each."""
    tables = connection.introspection.table_names()
    for label, path in WATCHED.items():
        model = apps.get_model(label)
        if model._meta.db_table in tables:
            yield from ((f"{model._meta.db_table}_mark_{each.lower()}", model, path, each) for each in _ROWS_OF_EVENT)


def install_triggers(using: str = DEFAULT_DB_ALIAS) -> None:
    connection = connections[using]
    if _MARKS not in connection.introspection.table_names():
        return  # Migrated only part of the way.
    statement = _on_postgresql if connection.vendor == "postgresql" else _on_sqlite
    with connection.cursor() as cursor:
        for trigger in list(_triggers(connection)):
            cursor.execute(statement(*trigger))
    trust_marks_again(using)


def lift_triggers(using: str = DEFAULT_DB_ALIAS) -> None:
    connection = connections[using]
    if _MARKS not in connection.introspection.table_names():
        return
    stop_trusting_marks(using)
    with connection.cursor() as cursor:
        for name, model, _, _ in list(_triggers(connection)):
            on_table = f" ON {model._meta.db_table}" if connection.vendor == "postgresql" else ""
            cursor.execute(f"DROP TRIGGER IF EXISTS {name}{on_table}")


def lift_for_migration(*, using: str, plan: Any = None, **_: Any) -> None:
    if plan:
        lift_triggers(using)


def restore_after_migration(*, using: str, **_: Any) -> None:
    install_triggers(using)
