"""Unpacks gzip and zip files, within limits that stop a small file from filling the disk."""

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import IO

from billing.common.refusals import RefusedError
from billing.common.uploads import MEGABYTE, printable

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
MOST_MEMBERS = 1000
MOST_TIMES_LARGER = 200
"""Tables pack to between a third and a fortieth."""

_NEVER_SUSPECT_BYTES = 20 * MEGABYTE
_DAMAGE = (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, UnicodeDecodeError, NotImplementedError)


@dataclass(frozen=True)
class Member:
    name: str
    """Blank unless it came out of a zip archive."""
    path: Path


def first_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(8)
    except OSError as error:
        raise RefusedError(f"The file cannot be opened: {error.strerror}.") from error


@contextmanager
def unpacked(path: Path, *, most_bytes: int) -> Iterator[list[Member]]:
    """The files in an archive, in order of name; or the file itself, if it is plain or a workbook."""
    start = first_bytes(path)
    if path.stat().st_size > most_bytes:
        raise RefusedError(f"The file is larger than the limit of {most_bytes // MEGABYTE:,} MB. Send it in parts.")
    if not start.startswith((GZIP, ZIP)):
        yield [Member("", path)]
        return
    with TemporaryDirectory(prefix="meetpoint-unpacked-") as folder:
        unpacker = _Unpacker(path, Path(folder), most_bytes)
        try:
            members = unpacker.gzip() if start.startswith(GZIP) else unpacker.zip()
        except _DAMAGE as error:
            kind = "gzip file" if start.startswith(GZIP) else "zip archive or workbook"
            raise RefusedError(f"The {kind} is damaged or cut short. Send it again.") from error
        yield members


@contextmanager
def unpacked_file(path: Path, *, most_bytes: int) -> Iterator[Path]:
    with unpacked(path, most_bytes=most_bytes) as members:
        if len(members) > 1:
            raise RefusedError(f"The zip archive holds {len(members)} files. Send one at a time.")
        yield members[0].path


class _Unpacker:
    def __init__(self, path: Path, folder: Path, most_bytes: int) -> None:
        self._path, self._folder, self._most_bytes = path, folder, most_bytes
        self._written = 0

    def gzip(self) -> list[Member]:
        with self._path.open("rb") as packed, gzip.open(packed) as content:
            return [Member("", self._copy(content, packed, "0"))]

    def zip(self) -> list[Member]:
        with self._path.open("rb") as packed, zipfile.ZipFile(packed) as archive:
            if "xl/workbook.xml" in archive.namelist():
                return [Member("", self._path)]
            files = sorted(filter(_is_content, archive.infolist()), key=lambda file: file.filename)
            self._refuse_unfit(files)
            members = []
            for number, file in enumerate(files):
                with archive.open(file) as content:
                    name = printable(file.filename)[-100:]
                    members.append(Member(name, self._copy(content, None, str(number))))
            return members

    def _refuse_unfit(self, files: list[zipfile.ZipInfo]) -> None:
        if not 0 < len(files) <= MOST_MEMBERS:
            raise RefusedError(f"The zip archive holds {len(files):,} files. It must hold from 1 to {MOST_MEMBERS:,}.")
        if any(file.flag_bits & 1 for file in files):
            raise RefusedError("The zip archive has a password. Send it without one.")
        # Python unpacks the other methods without a bound on memory, or not at all.
        if any(file.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for file in files):
            raise RefusedError("The zip archive is packed by an unusual method. Pack it with deflate, or with gzip.")
        # Reading stops at the size that a member declares.
        self._refuse_size(sum(file.file_size for file in files), self._path.stat().st_size)

    def _copy(self, content: IO[bytes] | BufferedIOBase, packed: IO[bytes] | None, name: str) -> Path:
        with (self._folder / name).open("wb") as copy:
            while piece := content.read(4 * MEGABYTE):
                self._written += copy.write(piece)
                if packed:
                    self._refuse_size(self._written, packed.tell())
        return self._folder / name

    def _refuse_size(self, unpacked_bytes: int, packed_bytes: int) -> None:
        if unpacked_bytes > self._most_bytes:
            limit = f"{self._most_bytes // MEGABYTE:,} MB"
            raise RefusedError(f"The file unpacks to more than the limit of {limit}. Send it in parts.")
        if unpacked_bytes > max(_NEVER_SUSPECT_BYTES, MOST_TIMES_LARGER * packed_bytes):
            raise RefusedError(
                f"The file unpacks to more than {MOST_TIMES_LARGER} times its size, which no table does."
            )


def _is_content(file: zipfile.ZipInfo) -> bool:
    """Not a folder, and not what a desktop adds by itself."""
    path = PurePosixPath(file.filename)
    litter = "__MACOSX" in path.parts or path.name.startswith("._") or path.name in (".DS_Store", "Thumbs.db")
    return not litter and not file.filename.endswith("/")
