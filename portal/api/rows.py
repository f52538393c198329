"""Serializers for the rows of long lists."""

from collections.abc import Callable
from functools import cache, cached_property, partial
from operator import attrgetter
from typing import Any, TypeVar

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import Model, QuerySet
from rest_framework import serializers
from rest_framework.fields import SkipField
from rest_framework.relations import PKOnlyObject

Record = TypeVar("Record", bound=Model)
Row = TypeVar("Row")
Reader = Callable[[Any], Any]

_PLAIN_WRITERS: dict[type, Reader] = {serializers.CharField: str, serializers.IntegerField: int}


def narrowed(rows: QuerySet[Record], *related: str) -> QuerySet[Record]:
    """All of each row's own columns, and only these of the records joined to it."""
    return rows.only(*(field.name for field in rows.model._meta.concrete_fields), *related)


def _itself(record: Any) -> Any:
    return record


def _many(field: Any, record: Any) -> Any:
    fetched = getattr(record, "_prefetched_objects_cache", {}).get(field.source)
    return field.get_attribute(record) if fetched is None else fetched


def _attribute(field: Any, path: Reader, record: Any) -> Any:
    """Whatever is not a plain attribute is left to the field."""
    try:
        value = record[field.source] if type(record) is dict else path(record)
    except (AttributeError, KeyError, ObjectDoesNotExist):
        return field.get_attribute(record)
    return field.get_attribute(record) if callable(value) else value


def _steps(field: Any, columns: dict[str, Any]) -> tuple[Reader, Reader]:
    """How a field's value is read from a record, and how it is written."""
    write = _PLAIN_WRITERS.get(type(field), field.to_representation)
    if isinstance(field, serializers.ListSerializer | serializers.ManyRelatedField):
        return partial(_many, field), write
    if (column := columns.get(field.source)) and type(field) is serializers.PrimaryKeyRelatedField:
        return attrgetter(column.attname), _itself
    if type(field).get_attribute is not serializers.Field.get_attribute or field.source == "*":
        return field.get_attribute, write
    return attrgetter(column.name) if column else partial(_attribute, field, attrgetter(field.source)), write


def _needs_its_context(field: Any) -> bool:
    field = getattr(field, "child", field)
    if isinstance(field, serializers.Serializer):
        return any(map(_needs_its_context, field.fields.values()))
    return isinstance(field, serializers.SerializerMethodField | serializers.FileField)


@cache
def _shared_plan(kind: Any) -> list[tuple[Any, tuple[Reader, Reader] | None]]:
    """Each field, with its steps if every request can share them."""
    model = getattr(getattr(kind, "Meta", None), "model", None)
    columns = {column.name: column for column in model._meta.concrete_fields} if model else {}
    return [(field, None if _needs_its_context(field) else _steps(field, columns)) for field in kind()._readable_fields]


class PlannedSerializer(serializers.Serializer[Row]):
    """Writes what a Serializer does, but works out how to read each field once, and not again for every row."""

    def _own_steps(self, field: Any) -> tuple[Reader, Reader]:
        if isinstance(field, serializers.SerializerMethodField):
            return _itself, getattr(self, field.method_name)
        return _steps(self.fields[field.field_name], {})

    @cached_property
    def _plan(self) -> list[tuple[Any, Reader, Reader]]:
        return [(field.field_name, *(steps or self._own_steps(field))) for field, steps in _shared_plan(type(self))]

    def to_representation(self, instance: Row) -> dict[str, Any]:
        row = {}
        for name, read, write in self._plan:
            try:
                value = read(instance)
            except SkipField:
                continue
            missing = value is None or (type(value) is PKOnlyObject and value.pk is None)
            row[name] = None if missing else write(value)
        return row


class RowSerializer(PlannedSerializer[Record], serializers.ModelSerializer[Record]):
    pass
