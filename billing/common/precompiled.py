"""Queries whose SQL is built once. Django takes longer to build a list's query than the database takes to answer it.

    holds = Precompiled(lambda: Hold.objects.filter(bill__among=Slot("bills")).values_list("cents", flat=True))
    holds.rows(bills=[4, 7])

The function runs once in a process, so whatever differs between uses, the date included, must be a `Slot`.
"""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import BigIntegerField, Expression, Field, ForeignObject, Lookup, QuerySet


class Slot(Expression):
    """A value that is given each time the query runs. Without a field it is an id, or several for `among`."""

    def __init__(self, name: str, field: "Field[Any, Any] | None" = None) -> None:
        super().__init__(field or BigIntegerField())
        self.name = name

    def as_sql(self, compiler: Any, connection: BaseDatabaseWrapper) -> tuple[str, Any]:
        return "%s", [self]

    def filled(self, values: Mapping[str, Any], connection: BaseDatabaseWrapper) -> Any:
        if isinstance(value := values[self.name], list):
            return _packed(value, connection)
        return self.output_field.get_db_prep_value(value, connection)


def _packed(ids: Iterable[int], connection: BaseDatabaseWrapper) -> str:
    listed = json.dumps(list(ids))
    return f"{{{listed[1:-1]}}}" if connection.vendor == "postgresql" else listed


@ForeignObject.register_lookup
@Field.register_lookup
class Among(Lookup[Any]):
    """`in` for ids or records, sent as one parameter however many there are."""

    lookup_name = "among"
    prepare_rhs = False

    def get_prep_lookup(self) -> Any:
        return self.rhs if isinstance(self.rhs, Slot) else tuple(getattr(each, "pk", each) for each in self.rhs)

    def as_sql(self, compiler: Any, connection: BaseDatabaseWrapper) -> tuple[str, Any]:
        column, parameters = self.process_lhs(compiler, connection)
        test = "= ANY(%s::bigint[])" if connection.vendor == "postgresql" else "IN (SELECT value FROM json_each(%s))"
        ids = self.rhs if isinstance(self.rhs, Slot) else _packed(self.rhs, connection)
        return f"{column} {test}", [*parameters, ids]


class Precompiled:
    def __init__(self, build: Callable[[], QuerySet[Any]]) -> None:
        self._build = build

    @cached_property
    def _compiled(self) -> tuple[Any, Any, str, Sequence[Any]]:
        queryset = self._build()
        compiler = queryset.query.get_compiler(DEFAULT_DB_ALIAS)
        return queryset, compiler, *compiler.as_sql()

    def _statement(self, values: Mapping[str, Any]) -> tuple[str, list[Any]]:
        *_, sql, parameters = self._compiled
        connection = connections[DEFAULT_DB_ALIAS]
        return sql, [each.filled(values, connection) if isinstance(each, Slot) else each for each in parameters]

    def rows(self, part: slice | None = None, /, **values: Any) -> list[Any]:
        """What the queryset would give, or that slice of it."""
        sql, parameters = self._statement(values)
        if part:
            sql = f"{sql} LIMIT {part.stop - part.start:d} OFFSET {part.start:d}"
        # Copies, as threads share the originals. Django then runs the SQL and makes the records in its usual way.
        queryset, compiler = (_copy_of(each) for each in self._compiled[:2])
        compiler.connection, compiler.as_sql = connections[DEFAULT_DB_ALIAS], lambda: (sql, parameters)
        queryset._query = copy(queryset.query)
        queryset.query.get_compiler = lambda *_, **__: compiler
        return list(queryset)

    def count(self, **values: Any) -> int:
        sql, parameters = self._statement(values)
        with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
            cursor.execute(f"SELECT COUNT(*) FROM ({sql}) AS counted", parameters)
            return int(cursor.fetchone()[0])


def _copy_of(original: Any) -> Any:
    """`copy` would run a queryset, as it does to pickle one."""
    duplicate = object.__new__(type(original))
    vars(duplicate).update(vars(original))
    return duplicate
