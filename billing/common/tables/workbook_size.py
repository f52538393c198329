"""A workbook is read into memory whole, so what it would take is measured first."""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from billing.common.refusals import RefusedError
from billing.common.uploads import MEGABYTE

MOST_UNPACKED_BYTES = 1_000_000_000
BYTES_FOR_A_CELL = 50

_TAG_BYTES = 200
_PLACE = rb"""\sr\s*=\s*["']"""


def refuse_if_too_large(path: Path, most_bytes: int = MOST_UNPACKED_BYTES) -> None:
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise RefusedError("The file is a zip archive and not an Excel workbook. Unpack it first.")
        too_large = RefusedError(f"The workbook unpacks to more than {most_bytes // MEGABYTE:,} MB. Save it as CSV.")
        if sum(member.file_size for member in archive.infolist()) > most_bytes:
            raise too_large
        cells = sum(_cells_spanned(archive, name) for name in archive.namelist())
        if cells > (most_cells := most_bytes // BYTES_FOR_A_CELL):
            raise RefusedError(f"The workbook spans more than {most_cells:,} cells, blank ones too. Save it as CSV.")
        if _shared_text_bytes(archive, cells, most_bytes) > most_bytes:
            raise too_large


def _pieces(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """They overlap, so that each tag is whole in one of them."""
    with archive.open(name) as member:
        tail = b""
        while piece := member.read(4 * MEGABYTE):
            yield tail + piece
            tail = piece[-_TAG_BYTES:]


def _cells_spanned(archive: zipfile.ZipFile, name: str) -> int:
    """One cell in the far corner makes the reader set room aside for all those before it."""
    columns = rows = 0
    for piece in _pieces(archive, name):
        places = re.findall(_PLACE + rb"([A-Za-z]{0,7})([0-9]{1,10})", piece)
        for letters in {letters.upper() for letters, _ in places}:
            columns = max(columns, sum((code - 64) * 26**place for place, code in enumerate(reversed(letters))))
        rows = max([rows, *map(int, {digits for _, digits in places})])
    return columns * rows


def _shared_text_bytes(archive: zipfile.ZipFile, cells: int, most_bytes: int) -> int:
    """A text is stored once, and copied into each cell that shows it. 0 when that cannot matter."""
    if "xl/sharedStrings.xml" not in archive.namelist():
        return 0
    lengths = [0]
    with archive.open("xl/sharedStrings.xml") as texts:
        while piece := texts.read(4 * MEGABYTE):
            rest, *others = map(len, piece.split(b"<si>"))
            lengths[-1] += rest
            lengths += others
    del lengths[0]
    if max(lengths, default=0) * cells <= most_bytes:
        return 0
    return sum(
        lengths[number]
        for name in archive.namelist()
        for piece in _pieces(archive, name)
        for number in map(int, re.findall(rb't="s"[^>]*>\s*<v>([0-9]{1,9})<', piece))
        if number < len(lengths)
    )
