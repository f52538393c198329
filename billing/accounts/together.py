"""Lets a selector that takes one account serve a page of many, with one query for them all."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

from billing.accounts.models import Account, Office
from billing.common.catalog import pinned_catalog

Row = TypeVar("Row")


@dataclass
class _Batch:
    accounts: dict[int, Account]
    loaded: dict[object, dict[int, list[Any]]] = field(default_factory=dict)


_batch: ContextVar[_Batch | None] = ContextVar("batch", default=None)


@contextmanager
def read_together(accounts: Iterable[Account]) -> Iterator[None]:
    """Inside, each kind of row is read once for all these accounts and then remembered. So change nothing inside."""
    token = _batch.set(_Batch({account.pk: account for account in accounts}))
    try:
        with pinned_catalog():
            yield
    finally:
        _batch.reset(token)


def rows_by_account(load: Callable[[Sequence[Account]], Iterable[tuple[int, Row]]]) -> Callable[[Account], list[Row]]:
    """Turns a query for many accounts, which gives (account id, row), into a function that gives one account's rows."""

    def rows_of(account: Account) -> list[Row]:
        batch = _batch.get()
        if batch is None or account.pk not in batch.accounts:
            return [row for _, row in load([account])]
        if load not in batch.loaded:
            rows = defaultdict(list)
            for account_id, row in load(list(batch.accounts.values())):
                rows[account_id].append(row)
            batch.loaded[load] = rows
        return list(batch.loaded[load][account.pk])

    return rows_of


@rows_by_account
def offices_of(accounts: Sequence[Account]) -> Iterator[tuple[int, Office]]:
    """`Account.offices`, as a list."""
    by_place = defaultdict(list)
    for office in Office.objects.filter(
        company__in={each.company_id for each in accounts}, state__in={each.state for each in accounts}
    ):
        by_place[office.company_id, office.state].append(office)
    return ((each.pk, office) for each in accounts for office in by_place[each.company_id, each.state])
