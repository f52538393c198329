"""A long bill is laid out a piece at a time, because WeasyPrint keeps about 0.1 MB for each row until it is done."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from io import BytesIO

from billing.invoices.models import InvoiceLine
from billing.invoices.summary import OfficeUsage, Summary

MOST_ROWS_IN_A_PIECE = 500
_ROWS_AROUND_A_TABLE = 3


@dataclass(frozen=True)
class SectionPart:
    title: str
    cents: int
    """Of the whole section."""
    lines: list[InvoiceLine]
    continued: bool


@dataclass
class Piece:
    sections: list[SectionPart] = field(default_factory=list)
    offices: list[OfficeUsage] = field(default_factory=list)
    rows: int = 0


def pieces_of(summary: Summary) -> list[Piece]:
    pieces = [Piece()]

    def with_room_for(rows: int) -> Piece:
        if pieces[-1].rows and pieces[-1].rows + rows > MOST_ROWS_IN_A_PIECE:
            pieces.append(Piece())
        pieces[-1].rows += rows
        return pieces[-1]

    for part in _section_parts(summary):
        with_room_for(len(part.lines) + _ROWS_AROUND_A_TABLE).sections.append(part)
    for office in summary.offices:
        # A group's row has twice the cells.
        with_room_for(2 * len(office.groups) + len(office.elements) + 2 * _ROWS_AROUND_A_TABLE).offices.append(office)
    return pieces


def _section_parts(summary: Summary) -> Iterator[SectionPart]:
    for section in summary.sections:
        for start in range(0, len(section.lines), MOST_ROWS_IN_A_PIECE):
            lines = section.lines[start : start + MOST_ROWS_IN_A_PIECE]
            yield SectionPart(section.title, section.cents, lines, continued=start > 0)


def joined(pdfs: Sequence[bytes], page_numbers: bytes) -> bytes:
    """`page_numbers` has one page for each of theirs, which is laid over it."""
    from pypdf import PdfReader, PdfWriter

    whole = PdfWriter(clone_from=BytesIO(pdfs[0]))
    for each in pdfs[1:]:
        whole.append(BytesIO(each))
    for page, number in zip(whole.pages, PdfReader(BytesIO(page_numbers)).pages, strict=True):
        page.merge_page(number)
        page.compress_content_streams()
    whole.compress_identical_objects()
    whole.write(content := BytesIO())
    return content.getvalue()
