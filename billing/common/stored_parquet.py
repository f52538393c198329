"""Reads Parquet files under Django's storage, wherever that is."""

from collections.abc import Sequence
from typing import Any

import polars as pl
from django.core.files.storage import default_storage

_AS_NAMED: dict[str, Any] = {"glob": False, "hive_partitioning": False}


def scan_stored(names: Sequence[str]) -> pl.LazyFrame:
    """From a disk or a bucket, only the columns and row groups that a query needs are fetched."""
    storage: Any = default_storage
    if hasattr(storage, "reader_options"):
        addresses = [storage.address_of(name) for name in names]
        options = storage.reader_options()
        return pl.scan_parquet(addresses, storage_options=options, credential_provider=None, **_AS_NAMED)
    try:
        return pl.scan_parquet([default_storage.path(name) for name in names], **_AS_NAMED)
    except NotImplementedError:
        return pl.scan_parquet([_content(name) for name in names])


def _content(name: str) -> bytes:
    with default_storage.open(name) as file:
        return bytes(file.read())
