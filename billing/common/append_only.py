"""Tables whose rows the database refuses to change or delete.

The triggers are installed after every `migrate` and not by a migration, because SQLite rebuilds a table to alter
it and would silently drop them.
"""

from collections.abc import Iterator
from typing import Any, ClassVar

from django.apps import AppConfig, apps
from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.backends.base.base import BaseDatabaseWrapper

_POSTGRES_FUNCTION = """
CREATE OR REPLACE FUNCTION append_only_{name}() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF {condition} THEN
        RAISE EXCEPTION '% is append-only', TG_TABLE_NAME USING ERRCODE = 'integrity_constraint_violation';
    END IF;
    RETURN NEW;
END $$"""


class AppendOnly(models.Model):
    refuse_insert_when: ClassVar[str] = ""
    """An SQL condition on NEW, for a row that would alter a finished parent by joining it."""

    class Meta:
        abstract = True


def _guards(connection: BaseDatabaseWrapper) -> Iterator[tuple[str, str, str, str]]:
    """Name, table, event and condition of each trigger."""
    tables = connection.introspection.table_names()
    for model in apps.get_models():
        table = model._meta.db_table
        if issubclass(model, AppendOnly) and table in tables:
            yield f"{table}_no_update", table, "UPDATE", "TRUE"
            yield f"{table}_no_delete", table, "DELETE", "TRUE"
            if connection.vendor == "postgresql":
                yield f"{table}_no_truncate", table, "TRUNCATE", "TRUE"
            if model.refuse_insert_when:
                yield f"{table}_no_insert", table, "INSERT", model.refuse_insert_when


def install_guards(using: str = DEFAULT_DB_ALIAS) -> None:
    connection = connections[using]
    with connection.cursor() as cursor:
        for name, table, event, condition in list(_guards(connection)):
            if connection.vendor == "postgresql":
                each = "STATEMENT" if event == "TRUNCATE" else "ROW"
                cursor.execute(_POSTGRES_FUNCTION.format(name=name, condition=condition))
                cursor.execute(
                    f"CREATE OR REPLACE TRIGGER {name} BEFORE {event} ON {table} "
                    f"FOR EACH {each} EXECUTE FUNCTION append_only_{name}()"
                )
            else:
                cursor.execute(
                    f"CREATE TRIGGER IF NOT EXISTS {name} BEFORE {event} ON {table} WHEN {condition} "
                    f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
                )


def lift_guards(using: str = DEFAULT_DB_ALIAS) -> None:
    connection = connections[using]
    with connection.cursor() as cursor:
        for name, table, _, _ in list(_guards(connection)):
            on_table = f" ON {table}" if connection.vendor == "postgresql" else ""
            cursor.execute(f"DROP TRIGGER IF EXISTS {name}{on_table}")


def _once_per_migrate(app_config: AppConfig) -> bool:
    # Django sends its migration signals once for each app that has models.
    return app_config.label == "ledger"


def lift_guards_for_migration(*, app_config: AppConfig, using: str, plan: Any = None, **_: Any) -> None:
    if plan and _once_per_migrate(app_config):
        lift_guards(using)


def restore_guards(*, app_config: AppConfig, using: str, **_: Any) -> None:
    if _once_per_migrate(app_config):
        install_guards(using)
