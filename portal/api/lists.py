"""Serves a `TenantViewSet`'s list as a `TenantList`."""

from collections.abc import Callable, Hashable
from functools import cache
from typing import Any

from rest_framework.request import Request

from portal.memory.carriers import Memory
from portal.memory.lists import TenantList


def filters_asked(request: Request) -> tuple[Hashable, ...]:
    """The parameters, without those that only turn the pages."""
    given = request.query_params.lists()
    return tuple(sorted((name, *values) for name, values in given if name not in ("page", "page_size")))


def _without_a_request(kind: Any) -> Any:
    """What it makes is shared, and so must not come from anybody's request."""
    return kind(action="list", request=None, format_kwarg=None)


@cache
def _list_of(kind: Any) -> TenantList:
    return TenantList(kind.model, _without_a_request(kind).prepared)


@cache
def _writer_of(kind: Any) -> Callable[[Memory, list[int]], dict[int, Any]]:
    def write(memory: Memory, ids: list[int]) -> dict[int, Any]:
        records = _list_of(kind).with_ids(memory, ids)
        return {each.pk: row for each, row in zip(records, _without_a_request(kind).written(records), strict=True)}

    return write


def page_from_memory(view: Any, memory: Memory) -> Any:
    """The rows that were asked for, written out."""
    rows = _list_of(view.__class__).of(memory)
    if asked := filters_asked(view.request):
        rows = rows.selected(asked, view.filter_queryset)
    if view.remembers_rows:
        return view.paginate_queryset(rows.worked_out(_writer_of(view.__class__)))
    return view.written(view.paginate_queryset(rows))
