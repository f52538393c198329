"""A text file of any usual encoding and line ending, as UTF-8 in blocks of whole lines."""

import io
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO, TextIO

from billing.common.refusals import RefusedError
from tariffs.decoding import codec_for

LONGEST_LINE = 100_000
MOST_LINES_IN_A_CELL = 100
LIKE_ZLIB = (b"x^", b"x\x01")
"""Polars takes text that begins so for compressed data."""


def open_text(path: Path) -> TextIO:
    with path.open("rb") as file:
        encoding, errors = codec_for(file.read(4096))
    return path.open(encoding=encoding, errors=errors)


def first_lines(path: Path, count: int) -> list[str]:
    with open_text(path) as file:
        lines = [file.readline(LONGEST_LINE) for _ in range(count)]
    if any(len(line) == LONGEST_LINE for line in lines):
        raise _line_too_long()
    return [line.replace("\ufeff", "") for line in lines if line]


def _line_too_long() -> RefusedError:
    return RefusedError(f"The file has a line of {LONGEST_LINE:,} characters or more, so it is not a table.")


class Blocks:
    def __init__(self, path: Path, size: int, *, skip_lines: int = 0) -> None:
        self._path, self._size, self._skip_lines = path, size, skip_lines
        self.bytes_read = 0

    def __iter__(self) -> Iterator[bytes]:
        with self._path.open("rb") as file:
            read, read_line = _readers(file)
            for _ in range(self._skip_lines):
                read_line()
            while block := read(self._size):
                block = _to_end_of_cell(block if block.endswith(b"\n") else block + read_line(), read_line)
                self.bytes_read = file.tell()
                yield _cleaned(block)


def _readers(file: BinaryIO) -> tuple[Callable[[int], bytes], Callable[[], bytes]]:
    start = file.read(LONGEST_LINE)
    file.seek(0)
    encoding, errors = codec_for(start[:4096])
    if encoding == "utf-8-sig" and start.count(b"\r") <= start.count(b"\r\n") + (len(start) == LONGEST_LINE):
        return file.read, lambda: file.readline(LONGEST_LINE)  # The usual case needs no decoding.
    text = io.TextIOWrapper(file, encoding=encoding, errors=errors)
    return lambda size: text.read(size).encode(), lambda: text.readline(LONGEST_LINE).encode()


def _to_end_of_cell(block: bytes, read_line: Callable[[], bytes]) -> bytes:
    lines, quotes = [block], b'"' in block and block.count(b'"')
    while quotes % 2 and lines[-1] and len(lines) <= MOST_LINES_IN_A_CELL:
        lines.append(read_line())
        quotes += lines[-1].count(b'"')
    return b"".join(lines)


def _cleaned(block: bytes) -> bytes:
    if b"\r" in block:
        block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    _refuse_long_lines(block)
    if not block.isascii() or b"\0" in block:
        # NUL cannot be stored in PostgreSQL, and a byte-order mark turns up mid-file when files are joined.
        block = block.decode(*codec_for(b"")).replace("\0", "\ufffd").replace("\ufeff", "").encode()
    return block.removesuffix(b"\x1a")  # Old DOS programs end a file with Ctrl-Z.


def _refuse_long_lines(block: bytes) -> None:
    start = 0
    while len(block) - start >= LONGEST_LINE:
        if not (start := block.rfind(b"\n", start, start + LONGEST_LINE) + 1):
            raise _line_too_long()


def halves(block: bytes) -> tuple[bytes, bytes]:
    """Cut between lines, and outside a quoted cell if one ends soon."""
    rest = io.BytesIO(block)
    first = _to_end_of_cell(rest.read(block.rfind(b"\n", 0, len(block) // 2) + 1) or rest.readline(), rest.readline)
    return first, rest.read()
