"""A serializer for the rows of long lists."""

from collections.abc import Callable
from copy import copy, deepcopy
from functools import cached_property, partial
from operator import attrgetter
from typing import Any, TypeVar

from django.db.models import Model, Prefetch, QuerySet
from rest_framework import serializers
from rest_framework.fields import SkipField
from rest_framework.relations import PKOnlyObject

Record = TypeVar("Record", bound=Model)
Reader = Callable[[Any], Any]

_unbound_fields: dict[type, dict[str, Any]] = {}


def narrowed(rows: QuerySet[Record], *related: str) -> QuerySet[Record]:
    """All of each row's own columns, and only these of the records joined to it."""
    return rows.only(*(field.name for field in rows.model._meta.concrete_fields), *related)


def _itself(record: Any) -> Any:
    return record


def as_lists(*relations: str) -> list[Any]:
    """Prefetches each into `<relation>_list`, which spares a queryset for every row."""
    return [Prefetch(relation, to_attr=f"{relation}_list") for relation in relations]


def _many(field: Any, record: Any) -> Any:
    listed = getattr(record, f"{field.source}_list", None)
    return field.get_attribute(record) if listed is None else listed


def _fresh(field: Any) -> Any:
    """Binding a field changes it, and the fields inside it."""
    holds_fields = isinstance(field, serializers.Serializer) or vars(field).keys() & {"child", "child_relation"}
    return deepcopy(field) if holds_fields else copy(field)


class RowSerializer(serializers.ModelSerializer[Record]):
    """Writes what a ModelSerializer does, but works out how to read each field once, and not again for every row."""

    def get_fields(self) -> dict[str, Any]:
        if type(self) not in _unbound_fields:
            _unbound_fields[type(self)] = super().get_fields()
        return {name: _fresh(field) for name, field in _unbound_fields[type(self)].items()}

    def _steps(self, field: Any, columns: dict[str, Any]) -> tuple[Reader, Reader]:
        if isinstance(field, serializers.SerializerMethodField):
            return _itself, getattr(self, field.method_name)
        if isinstance(field, serializers.ListSerializer | serializers.ManyRelatedField):
            return partial(_many, field), field.to_representation
        if (column := columns.get(field.source)) is None:
            return field.get_attribute, field.to_representation
        if type(field) is serializers.PrimaryKeyRelatedField:
            return attrgetter(column.attname), _itself
        return attrgetter(column.name), field.to_representation

    @cached_property
    def _plan(self) -> list[tuple[Any, Reader, Reader]]:
        model: Any = self.Meta.model
        columns = {column.name: column for column in model._meta.concrete_fields}
        return [(field.field_name, *self._steps(field, columns)) for field in self._readable_fields]

    def to_representation(self, instance: Record) -> dict[str, Any]:
        row = {}
        for name, read, write in self._plan:
            try:
                value = read(instance)
            except SkipField:
                continue
            missing = value is None or (type(value) is PKOnlyObject and value.pk is None)
            row[name] = None if missing else write(value)
        return row
