import gzip
import io
import zipfile

import pytest
import xlsxwriter

from billing.common.refusals import RefusedError
from billing.common.tables import Columns, delimited, open_table
from billing.usage import importing, totals
from billing.usage.models import CallImport
from tests.support.call_files import counts, zipped
from tests.support.telco import HEADER, call

GOOD = f"{HEADER}\n{call()}\n".encode()


def workbook(*cells):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        for cell in cells:
            sheet.write(*cell)
    return content.getvalue()


def packed_with_bzip2():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("calls.csv", GOOD)
    return content.getvalue()


REFUSED = {
    "more than 200 times its size": lambda: gzip.compress(GOOD + b"\n" * 30_000_000, 6),
    "times its size, which no table does": lambda: zipped({"calls.csv": GOOD + b"\n" * 30_000_000}),
    "gzip file is damaged or cut short": lambda: gzip.compress(GOOD)[:-9],
    "inside another archive": lambda: gzip.compress(gzip.compress(GOOD)),
    "holds 0 files": lambda: zipped({"empty/": ""}),
    "notes.txt: No header row": lambda: zipped({"calls.csv": GOOD, "notes.txt": "Here are the calls."}),
    "unusual method": packed_with_bzip2,
    "a line of 100,000 characters": lambda: GOOD * 60 + b"x" * 100_000 + b"\n" + GOOD,
    "more than 1,000 columns": lambda: HEADER.encode() + b"," * 1000,
    "spans more than 20,000,000 cells": lambda: workbook((0, 0, "record_id"), (1_000_000, 16_000, "x")),
    "unpacks to more than 1,000 MB": lambda: workbook(*((row, 0, "x" * 32_000) for row in range(32_000))),
}


@pytest.mark.parametrize("reason", REFUSED)
def test_a_file_past_a_limit_is_refused_with_the_cause(telco, reason):
    with pytest.raises(RefusedError, match=reason):
        telco.import_bytes(REFUSED[reason]())
    assert not CallImport.objects.exists()


@pytest.mark.parametrize(
    ("pack", "reason"),
    [(bytes, "is larger than the limit of 1 MB"), (gzip.compress, "unpacks to more than the limit of 1 MB")],
)
def test_the_size_limit_holds_packed_or_not(telco, monkeypatch, pack, reason):
    monkeypatch.setattr(importing, "MOST_FILE_BYTES", 1_000_000)
    with pytest.raises(RefusedError, match=reason):
        telco.import_bytes(pack(GOOD * 6000))


def test_a_column_of_nonsense_does_not_fill_the_held_calls(telco, monkeypatch):
    monkeypatch.setattr(totals, "MOST_GROUPS_OF_HELD_CALLS", 3)
    with pytest.raises(RefusedError, match="Check that each column holds what its heading says"):
        telco.import_calls(*(call(end_office=f"X{number}") for number in range(4)))


@pytest.mark.parametrize("quote", ["", '"'])
def test_short_lines_come_in_bounded_pieces_with_their_true_numbers(tmp_path, monkeypatch, quote):
    monkeypatch.setattr(delimited, "MOST_CELLS_AT_ONCE", 20)
    (tmp_path / "table").write_text("a,b\n" + "".join(f"{quote}{line}{quote},x\n\n" for line in range(2, 200, 2)))
    pieces = list(open_table(tmp_path / "table", Columns(("a", "b"))).chunks)
    assert max(piece.height for piece in pieces) <= 10
    assert [row for piece in pieces for row in piece.select("line", "a").rows()] == [
        (line, f"{line}") for line in range(2, 200, 2)
    ]


def test_the_lines_of_an_archive_are_numbered_through_its_files(telco):
    done = telco.import_bytes(zipped({"b.csv": GOOD, "a.csv": GOOD}))
    assert counts(done) == (2, 1, 1, 1, 0)
    assert "Line 1 of b.csv counts as line 3." in done.message
