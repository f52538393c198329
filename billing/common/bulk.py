"""Inserts many rows without the ORM's work for each value, which costs several times the insert itself."""

from collections.abc import Iterable, Sequence
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import BooleanField, CharField, Field, ForeignKey, IntegerField, Model, TextField
from django.db.models.base import ModelState

Record = TypeVar("Record", bound=Model)


def insert_rows(model: type[Model], columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """The values must be ready for the database."""
    into = f"{model._meta.db_table} ({', '.join(map(connection.ops.quote_name, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {into} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany(f"INSERT INTO {into} VALUES ({', '.join(['%s'] * len(columns))})", list(rows))


def new_record(model: type[Record], **values: Any) -> Record:
    """As `model(**values)`, ten times as fast. For fields whose defaults are constants, and no related records."""
    record = model.__new__(model)
    record.__dict__ = {**_defaults(model), **values, "_state": ModelState()}
    return record


@cache
def _defaults(model: type[Model]) -> dict[str, Any]:
    return {field.attname: field.get_default() for field in model._meta.concrete_fields}


def insert_records(records: Sequence[Model]) -> None:
    """As `bulk_create`, but the records do not learn their ids."""
    if not records:
        return
    model = type(records[0])
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    values = {field: _values(field, records) for field in fields}
    # SQLite's driver is slowest at nulls, and many columns hold nothing else.
    columns = {
        str(field.column): _prepared(field, each) for field, each in values.items() if each.count(None) < len(each)
    }
    insert_rows(model, list(columns), zip(*columns.values(), strict=True))


def _values(field: "Field[Any, Any]", records: Sequence[Model]) -> list[Any]:
    values = list(map(attrgetter(field.attname), records))
    if not isinstance(field, ForeignKey) or None not in values:
        return values
    # The related record may have been given its id after it was attached.
    attached = (field.get_cached_value(record, None) for record in records)
    return [related.pk if value is None and related else value for value, related in zip(values, attached, strict=True)]


def _prepared(field: "Field[Any, Any]", values: list[Any]) -> list[Any]:
    kinds = set(map(type, values)) - {type(None)}
    if isinstance(field, CharField | TextField) and all(issubclass(kind, str) for kind in kinds):
        return values if kinds == {str} else [None if text is None else str(text) for text in values]
    if kinds == {bool} and isinstance(field, BooleanField):
        return [None if value is None else int(value) for value in values]
    if kinds == {int} and (isinstance(field, IntegerField) or field.is_relation):
        return values
    database = connections[DEFAULT_DB_ALIAS]
    return [None if value is None else field.get_db_prep_save(value, database) for value in values]
