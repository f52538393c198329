"""`prefetch_related` for a page of a list, with its SQL built once and no queryset for each row."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from django.db.models import F, Model, QuerySet

from billing.common.precompiled import Precompiled, Slot


class Children:
    """After `attach`, a record's `relation.all()` is a plain list. `shape` is `Precompiled`.
    `inner` are attached to the children in turn."""

    def __init__(
        self,
        model: type[Model],
        relation: str,
        *inner: "Children",
        shape: Callable[[QuerySet[Any]], QuerySet[Any]] = QuerySet.all,
    ) -> None:
        def query() -> QuerySet[Any]:
            field: Any = model._meta.get_field(relation)
            back = field.related_query_name() if field.concrete else field.field.name
            children: QuerySet[Any] = shape(field.related_model._default_manager.all()).annotate(parent_key=F(back))
            return children.filter(parent_key__among=Slot("parents"))

        self._relation, self._inner, self._query = relation, inner, Precompiled(query)

    def attach(self, parents: Sequence[Model]) -> None:
        children = self._query.rows(parents=[each.pk for each in parents]) if parents else []
        by_parent = defaultdict(list)
        for child in children:
            by_parent[child.parent_key].append(child)
        for parent in parents:
            vars(parent).setdefault("_prefetched_objects_cache", {})[self._relation] = by_parent[parent.pk]
        for each in self._inner:
            each.attach(children)

    def attached(self, parents: Any) -> list[Any]:
        self.attach(records := list(parents))
        return records
