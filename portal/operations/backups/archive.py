"""The zip file: members with their checksums, and the manifest last."""

import hashlib
import json
import os
import stat
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from pydantic import ValidationError

from billing.common.disk import flush_to_disk
from billing.common.refusals import RefusedError
from portal.operations.backups.manifest import DATABASE, FORMAT_VERSION, MANIFEST, Manifest, Member

_CHUNK_BYTES = 1 << 20
_MOST_MANIFEST_BYTES = 1 << 30


class ArchiveWriter:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self.members: dict[str, Member] = {}

    def add(self, name: str, content: IO[bytes]) -> None:
        digest, size = hashlib.sha256(), 0
        with self._archive.open(_entry(name), "w", force_zip64=True) as member:
            while chunk := content.read(_CHUNK_BYTES):
                digest.update(chunk)
                size += member.write(chunk)
        self.members[name] = Member(size=size, sha256=digest.hexdigest())

    def finish(self, manifest: Manifest) -> None:
        self._archive.writestr(_entry(MANIFEST), manifest.model_dump_json(indent=1))


def _entry(name: str) -> ZipInfo:
    entry = ZipInfo(name, time.localtime()[:6])
    entry.external_attr = (stat.S_IFREG | 0o600) << 16
    entry.compress_type = ZIP_STORED if name.endswith((".parquet", ".pdf", ".gz", ".zip")) else ZIP_DEFLATED
    return entry


@contextmanager
def writing(draft: Path, target: Path) -> Iterator[ArchiveWriter]:
    """The file gets its name only when it is whole and on the disk."""
    with open(draft, "xb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
        with ZipFile(file, "w") as archive:
            yield ArchiveWriter(archive)
        file.flush()
        os.fsync(file.fileno())
    draft.rename(target)
    flush_to_disk(target.parent)


@contextmanager
def checked_archive(path: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    """Reads all of it first. Only the members that the manifest lists are ever used."""
    with _refusing_damage(path):
        archive = ZipFile(path)
    with archive:
        with _refusing_damage(path):
            manifest = _manifest(archive)
            for name, member in manifest.members.items():
                if archive.getinfo(name).file_size != member.size or _sha256(archive, name) != member.sha256:
                    raise ValueError(f"{name} does not match its checksum")
        yield archive, manifest


def _sha256(archive: ZipFile, name: str) -> str:
    digest = hashlib.sha256()
    with archive.open(name) as content:
        while chunk := content.read(_CHUNK_BYTES):
            digest.update(chunk)
    return digest.hexdigest()


def _manifest(archive: ZipFile) -> Manifest:
    if archive.getinfo(MANIFEST).file_size > _MOST_MANIFEST_BYTES:
        raise ValueError("its manifest is too large")
    stated = json.loads(archive.read(MANIFEST))
    if stated["format"] > FORMAT_VERSION:
        raise RefusedError(
            f"This backup is of format {stated['format']}, and this release reads up to {FORMAT_VERSION}. "
            "Upgrade Meetpoint first."
        )
    manifest = Manifest.model_validate(stated)
    if DATABASE not in manifest.members:
        raise ValueError("it has no database")
    return manifest


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        problem = error.errors()[0]["msg"].removeprefix("Value error, ")
        raise RefusedError(f"The manifest of {path} is not valid: {problem}.") from error
    except OSError as error:
        raise RefusedError(f"{path} cannot be read: {error.strerror or error}.") from error
    except (BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError) as error:
        raise RefusedError(f"{path} is damaged, or is not a whole backup: {error}.") from error
