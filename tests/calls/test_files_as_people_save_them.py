import csv
import io
import re
from datetime import datetime

import pytest
import xlsxwriter

from billing.usage.services import import_calls
from tests.support.installation import SCENARIOS
from tests.support.telco import day

CLEAN = (SCENARIOS / "first-bill" / "calls.csv").read_text()
ROWS = list(csv.reader(io.StringIO(CLEAN)))


def written(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode()


def workbook():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "m/d/yy h:mm", "strings_to_numbers": True}) as book:
        book.add_worksheet("Notes").write(0, 0, "Nothing here")
        sheet = book.add_worksheet()
        sheet.write_row(2, 1, ROWS[0])
        for number, (record_id, start, *rest) in enumerate(ROWS[1:], start=3):
            sheet.write_row(number, 1, [record_id, datetime.fromisoformat(start), *rest])
    return content.getvalue()


FORMS = {
    "clean": CLEAN.encode(),
    "byte-order mark and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "old Mac line ends": CLEAN.replace("\n", "\r").encode(),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows code page, title and blank rows": ("Août – calls\n\n" + CLEAN.replace("\n", "\n,,\n")).encode("cp1252"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ",").encode(),
    "every cell quoted": written(ROWS, quoting=csv.QUOTE_ALL),
    "columns reversed": written([row[::-1] for row in ROWS]),
    "headings as people write them": written([[name.replace("_", " ").title() for name in ROWS[0]], *ROWS[1:]]),
    "a column of notes": written([[*ROWS[0], "notes"], *([*row, 'checked,\n"twice"'] for row in ROWS[1:])]),
    "spaces and lower case": CLEAN.replace(",", " , ").lower().replace("t0", " 0").encode(),
    "formatted numbers": re.sub(r"(\d{3})555(\d{4})", r"+1 (\1) 555-\2", CLEAN).encode(),
    "workbook": workbook(),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_bill(telco, tmp_path, form):
    telco.report(telco.account(), "2026-08-10", piu_terminating=50, pvu_a=40)
    (tmp_path / "saved").write_bytes(FORMS[form])
    done = import_calls(path=tmp_path / "saved", now=day("2026-09-02"))
    [invoice] = telco.bill()
    assert (done.read, done.accepted, invoice.current_charges_cents) == (5, 5, 894)


def test_a_cic_that_lost_its_leading_zero_finds_its_account(telco):
    account = telco.account("PA-0522")
    telco.import_calls(CLEAN.splitlines()[1].replace("5101", "522"))
    assert [invoice.account for invoice in telco.bill()] == [account]
