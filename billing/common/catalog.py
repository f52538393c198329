"""This installation's tariffs: those shipped, those in its folder and those in its database."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path

from django.conf import settings

from billing.common.stored_tariffs import Versions, digest_of, look_again, stored_versions, texts_in_force
from tariffs.catalog import Catalog, HeldFile, own_files, revision_files, tariff_files

STORED = "published"
"""Stands for the database where a message names a file."""

_pinned: ContextVar[Catalog | None] = ContextVar("pinned", default=None)


def catalog() -> Catalog:
    """Read again whenever a file changes or is published, so that a new tariff needs no restart."""
    if pinned := _pinned.get():
        return pinned
    folders = [Path(settings.TARIFF_FOLDER)]
    stats = [(path, path.stat()) for path in (*tariff_files(folders), *revision_files(folders))]
    on_disk = tuple((path, stat.st_mtime_ns, stat.st_size) for path, stat in stats)
    return _catalog(stored_versions(), (on_disk, settings.TARIFFS_ONLY_FROM_DATABASE))


@contextmanager
def pinned_catalog(tariffs: Catalog | None = None) -> Iterator[None]:
    """Inside, the tariffs stay as they are now, or as given, so that one bill never mixes two versions of a file."""
    if not (tariffs or _pinned.get()):
        look_again()  # The caller may have waited for a lock that was held to publish one.
    token = _pinned.set(tariffs or catalog())
    try:
        yield
    finally:
        _pinned.reset(token)


def catalog_with(texts: Mapping[str, str]) -> Catalog:
    """The tariffs as they would be with these files stored too."""
    return _assembled(stored_versions(), texts)


@lru_cache(maxsize=1)
def _catalog(versions: Versions, _fingerprint: object) -> Catalog:
    return _assembled(versions, {})


def _assembled(versions: Versions, more: Mapping[str, str]) -> Catalog:
    """A stored file takes the place of the folder's file of that name."""
    in_folder, stored = own_files(Path(settings.TARIFF_FOLDER)), texts_in_force(versions)
    files = {name: path for name, path in in_folder.items() if name not in stored and name not in more}
    files |= {name: HeldFile.of(f"{STORED}/{name}", text) for name, text in (stored | dict(more)).items() if text}
    for name, path in in_folder.items():
        if name not in more and (refusal := _refusal(name, path, versions)):
            files[name] = HeldFile.of(path, "", refusal=refusal)
    return Catalog(own=files)


def _refusal(name: str, path: Path, versions: Versions) -> str:
    """To use such a file would bill unlike other machines, and to pass over it unlike what its author expects."""
    if name in dict(versions):
        cause = "it has changed since the database took its place"
    elif settings.TARIFFS_ONLY_FROM_DATABASE:
        cause = "other machines cannot see it"
    else:
        return ""
    with suppress(OSError):
        if (name, digest_of(path.read_bytes())) in versions:
            return ""
    return f"{path} is not used, because {cause}. Run `manage.py load_tariffs` on this machine, or remove the file."
