"""A carrier's list, a page at a time. Its rows are read each time. Their number and order are remembered."""

from array import array
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.db.models import QuerySet

from billing.common.precompiled import Precompiled, Slot
from billing.common.tenancy import TenantModel
from portal.memory.carriers import Memory
from portal.memory.watched import WATCHED

Step = Callable[[QuerySet[Any]], QuerySet[Any]]

_ACCOUNTS = Slot("accounts")


def in_a_steady_order(rows: QuerySet[Any], *first: Any) -> QuerySet[Any]:
    """Ties keep their usual order, and then go by id, so that no row is on two pages."""
    order = [*first, *(rows.query.order_by or rows.model._meta.ordering or ())]
    return rows.order_by(*order, *(() if {"id", "-id", "pk", "-pk"} & set(order) else ("pk",)))


def id_of(row: Any) -> int:
    return int(row["pk"] if isinstance(row, dict) else row.pk)


class TenantList:
    """`shape` chooses the columns, "pk" among them, and the usual order. It is `Precompiled`, so it must not depend
    on the request or the date."""

    def __init__(self, model: type[TenantModel], shape: Step = QuerySet.all) -> None:
        self.model, self.shape, self.watched = model, shape, model._meta.label in WATCHED
        self._all = Precompiled(lambda: in_a_steady_order(shape(self._hinted(model.objects.of_slot(), _ACCOUNTS))))
        self._ids = Precompiled(lambda: shape(self._hinted(model.objects.of_slot(), _ACCOUNTS)).order_by().values("pk"))
        self._some = Precompiled(lambda: shape(model.objects.of_slot()).filter(pk__among=Slot("ids")).order_by())

    def _hinted(self, rows: QuerySet[Any], accounts: Slot | list[int]) -> QuerySet[Any]:
        """Unless it is told the accounts, PostgreSQL reads every carrier's invoices to find one's disputes."""
        parent, found, _ = self.model.carrier_path.partition("__account__")
        return rows.filter(**{f"{parent}__account__among": accounts}) if found else rows

    def queryset(self, memory: Memory) -> QuerySet[Any]:
        return self.shape(self._hinted(self.model.objects.of(memory.carrier), memory.accounts.ids))

    def of(self, memory: Memory) -> "CarrierRows":
        return CarrierRows(self, memory)

    def count(self, memory: Memory) -> int:
        return self._ids.count(carrier=memory.carrier.pk, accounts=memory.accounts.ids)

    def sliced(self, memory: Memory, part: slice) -> list[Any]:
        return self._all.rows(part, carrier=memory.carrier.pk, accounts=memory.accounts.ids)

    def with_ids(self, memory: Memory, ids: Sequence[int]) -> list[Any]:
        """In that order."""
        found = {id_of(row): row for row in self._some.rows(carrier=memory.carrier.pk, ids=list(ids))}
        return [found[pk] for pk in ids if pk in found]


@dataclass(frozen=True)
class CarrierRows:
    """Enough of a queryset for a paginator."""

    source: TenantList
    memory: Memory
    steps: tuple[Step, ...] = ()
    asked: tuple[Hashable, ...] = ()
    work: Callable[[Memory, list[int]], Mapping[int, Any]] | None = None

    def selected(self, asked: Hashable, step: Step) -> "CarrierRows":
        """Filtered or sorted. `asked` must tell this step from every other on the same list."""
        return replace(self, steps=(*self.steps, step), asked=(*self.asked, asked))

    def worked_out(self, work: Callable[[Memory, list[int]], Mapping[int, Any]]) -> "CarrierRows":
        """A page is then what the work makes of its ids, which is remembered too."""
        return replace(self, work=work)

    def queryset(self) -> QuerySet[Any]:
        rows = self.source.queryset(self.memory)
        for step in self.steps:
            rows = step(rows)
        return in_a_steady_order(rows)

    @cached_property
    def _ids(self) -> Sequence[int]:
        return self.memory.keep(
            (self.source, self.asked), lambda: array("q", self.queryset().values_list("pk", flat=True))
        )

    def count(self) -> int:
        if self.work or (self.steps and self.source.watched):
            return len(self._ids)
        return self.queryset().count() if self.steps else self.memory.recall(self.source.count)

    def __getitem__(self, part: slice) -> list[Any]:
        if part.stop <= part.start:
            return []
        if self.work:
            return self.memory.recall_each(self.work, self._ids[part])
        if not self.source.watched:
            return list(self.queryset()[part]) if self.steps else self.source.sliced(self.memory, part)
        if self.steps or part.start:
            return self.source.with_ids(self.memory, self._ids[part])
        return self._first_page(part)

    def _first_page(self, part: slice) -> list[Any]:
        """It is the usual one, and needs no sorting of the whole list."""
        just_read: list[Any] = []

        def read() -> list[int]:
            just_read.extend(self.source.sliced(self.memory, part))
            return [id_of(row) for row in just_read]

        ids = self.memory.keep((self.source, part.stop), read)
        return just_read or self.source.with_ids(self.memory, ids)
