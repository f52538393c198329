"""This installation's tariffs."""

from functools import lru_cache
from pathlib import Path

from django.conf import settings

from tariffs.catalog import Catalog, tariff_files


def catalog() -> Catalog:
    """Read again whenever a file changes, so that a new tariff needs no restart."""
    folder = Path(settings.TARIFF_FOLDER)
    stats = [(path, path.stat()) for path in tariff_files([folder])]
    return _catalog(folder, tuple((path, stat.st_mtime_ns, stat.st_size) for path, stat in stats))


@lru_cache(maxsize=1)
def _catalog(folder: Path, _fingerprint: object) -> Catalog:
    return Catalog([folder])
