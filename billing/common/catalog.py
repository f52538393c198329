"""This installation's tariffs."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path

from django.conf import settings

from tariffs.catalog import Catalog, revision_files, tariff_files

_pinned: ContextVar[Catalog | None] = ContextVar("pinned", default=None)


def catalog() -> Catalog:
    """Read again whenever a file changes, so that a new tariff needs no restart."""
    if pinned := _pinned.get():
        return pinned
    folders = [Path(settings.TARIFF_FOLDER)]
    stats = [(path, path.stat()) for path in (*tariff_files(folders), *revision_files(folders))]
    return _catalog(tuple((path, stat.st_mtime_ns, stat.st_size) for path, stat in stats))


@contextmanager
def pinned_catalog(tariffs: Catalog | None = None) -> Iterator[None]:
    """Inside, the tariffs stay as they are now, or as given, so that one bill never mixes two versions of a file."""
    token = _pinned.set(tariffs or catalog())
    try:
        yield
    finally:
        _pinned.reset(token)


@lru_cache(maxsize=1)
def _catalog(_fingerprint: object) -> Catalog:
    return Catalog([Path(settings.TARIFF_FOLDER)])
