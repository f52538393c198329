"""Ways to spend less on tables of millions of rows."""

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import polars as pl

Item = TypeVar("Item")


def by_distinct(keys: pl.DataFrame, work: Callable[[pl.DataFrame], pl.DataFrame]) -> pl.DataFrame:
    """What `work(keys)` would give, row for row, though `work` sees each different row only once."""
    distinct, places = distinct_rows(keys)
    return work(distinct)[places]


def distinct_rows(keys: pl.DataFrame) -> tuple[pl.DataFrame, pl.Series]:
    """The different rows, and for each row of `keys` its place among them."""
    hashes = keys.hash_rows()
    first = hashes.arg_unique()
    distinct, places = keys[first], _places(hashes.to_frame("hash"), hashes[first].to_frame("hash"))
    if distinct[places].equals(keys):
        return distinct, places
    distinct = keys.unique()  # Two different rows share a hash.
    return distinct, _places(keys, distinct)


def _places(keys: pl.DataFrame, distinct: pl.DataFrame) -> pl.Series:
    numbered = distinct.with_row_index("place")
    return keys.join(numbered, on=keys.columns, how="left", nulls_equal=True, maintain_order="left")["place"]


def patched(
    quick: pl.DataFrame, unread: pl.Series, rows: pl.DataFrame, careful: Callable[[pl.DataFrame], pl.DataFrame]
) -> pl.DataFrame:
    """`quick`, except for the `unread` rows, which `careful` reads instead."""
    if not unread.any():
        return quick
    mended = careful(rows.filter(unread)).select(quick.columns).cast(quick.schema)
    place = pl.when(unread).then(unread.cum_sum() + quick.height - 1).otherwise(pl.int_range(quick.height))
    return pl.concat([quick, mended], rechunk=True)[pl.select(place).to_series()]


def one_ahead(items: Iterable[Item]) -> Generator[Item, None, None]:
    """The same items, each made in another thread while the one before is in use. It must not use the database."""
    source = iter(items)

    def make() -> list[Item]:
        return next(([item] for item in source), [])

    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(make)
        while made := coming.result():
            coming = thread.submit(make)
            yield made.pop()
