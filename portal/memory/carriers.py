"""Each process's memory of the carriers that it has lately served."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from threading import Lock
from typing import Any, TypeVar, cast

from django.db import connection
from django.http import HttpRequest

from billing.accounts.models import Carrier
from billing.common.catalog import catalog, pinned_catalog
from portal.memory.accounts import Accounts
from portal.memory.marks import state_of
from portal.memory.watched import unwatched_in
from tariffs.catalog import Catalog

CARRIERS_KEPT = 100
RESULTS_KEPT = 64
"""For each carrier. The least recently used goes first."""

Result = TypeVar("Result")


class Memory:
    """Of one carrier, in one state of its records and of the tariffs, on one day. What it returns is shared by all of
    the carrier's members, so it must depend on no user or request, and must not be changed."""

    def __init__(self, carrier_id: int, state: int | None, tariffs: Catalog) -> None:
        # The state is read before the records, so what is kept can be newer than its state but never older.
        self.carrier, self.state, self.tariffs = Carrier(pk=carrier_id), state, tariffs
        self.accounts = Accounts(carrier_id)
        self._kept: OrderedDict[Hashable, Any] = OrderedDict()
        self._by_id: dict[Hashable, dict[int, Any]] = {}
        self._lock = Lock()

    def holds_for(self, state: int | None, tariffs: Catalog) -> bool:
        unchanged = state is not None and state == self.state and tariffs is self.tariffs
        return unchanged and self.accounts.on_the_same_days()

    def keep(self, key: Hashable, work: Callable[[], Result]) -> Result:
        """The key must hold all that the work depends on, besides the records, the tariffs and the day."""
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
                return cast(Result, self._kept[key])
        with self._watching() as unwatched:
            result = work()
        if not unwatched:
            with self._lock:
                self._kept[key] = result
                if len(self._kept) > RESULTS_KEPT:
                    self._kept.popitem(last=False)
        return result

    def recall(self, work: Callable[..., Result], *arguments: Hashable) -> Result:
        """`work(memory, *arguments)`."""
        return self.keep((work, *arguments), lambda: work(self, *arguments))

    def recall_each(
        self, work: Callable[["Memory", list[int]], Mapping[int, Result]], ids: Sequence[int]
    ) -> list[Result]:
        """`work` is given the ids that are not known yet, and answers for those of them that are the carrier's."""
        kept, found = self._by_id.setdefault(work, {}), {}
        if missing := [pk for pk in ids if pk not in kept]:
            with self._watching() as unwatched:
                found = dict(work(self, missing))
            if not unwatched:
                kept.update(found)
        return [found[pk] if pk in found else kept[pk] for pk in ids if pk in found or pk in kept]

    @contextmanager
    def _watching(self) -> Iterator[set[str]]:
        """Yields the tables that are read inside and whose changes leave no mark."""
        unwatched: set[str] = set()

        def note(execute: Callable[..., Any], sql: str, *more: Any) -> Any:
            unwatched.update(unwatched_in(sql))
            return execute(sql, *more)

        with pinned_catalog(self.tariffs), connection.execute_wrapper(note):
            yield unwatched


@lru_cache(maxsize=CARRIERS_KEPT)
def _place_of(_carrier_id: int) -> list[Memory]:
    return []


def memory_of(carrier: Carrier) -> Memory:
    """It shows everything that was committed before this call."""
    state, tariffs, place = state_of(carrier.pk), catalog(), _place_of(carrier.pk)
    with pinned_catalog(tariffs):
        for memory in place[:]:
            if memory.holds_for(state, tariffs):
                return memory
        memory = Memory(carrier.pk, state, tariffs)
    place[:] = [memory]
    return memory


def memory_for(request: HttpRequest, carrier: Carrier) -> Memory:
    """Asks the database once in a request that changes nothing."""
    if request.method not in ("GET", "HEAD"):
        return memory_of(carrier)
    asked: dict[int, Memory] = vars(request).setdefault("memories", {})
    if carrier.pk not in asked:
        asked[carrier.pk] = memory_of(carrier)
    return asked[carrier.pk]


def forget_everything() -> None:
    _place_of.cache_clear()
