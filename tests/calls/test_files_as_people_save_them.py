import csv
import gzip
import io
import re
from datetime import datetime, timedelta

import pytest
import xlsxwriter

from billing.common.refusals import RefusedError
from billing.usage.models import HeldCalls
from billing.usage.selectors import rejections
from billing.usage.services import import_calls
from tests.support.call_files import emi_file, source, zipped
from tests.support.installation import SCENARIOS
from tests.support.telco import HEADER, call, day

CLEAN = (SCENARIOS / "first-bill" / "calls.csv").read_text()
ROWS = list(csv.reader(io.StringIO(CLEAN)))
CALLS = list(csv.DictReader(io.StringIO(CLEAN)))


def written(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue().encode()


def with_column(name, rewrite):
    return written([ROWS[0], *((call | {name: rewrite(call[name])}).values() for call in CALLS)])


def workbook(duration_format=None):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "m/d/yy h:mm", "strings_to_numbers": True}) as book:
        book.add_worksheet("Notes").write(0, 0, "Nothing here")
        sheet = book.add_worksheet()
        sheet.write_row(2, 1, ROWS[0])
        for number, (record_id, start, *rest) in enumerate(ROWS[1:], start=3):
            sheet.write_row(number, 1, [record_id, datetime.fromisoformat(start), *rest])
            if duration_format:
                sheet.write(number, 3, float(rest[0]) / 86_400, book.add_format({"num_format": duration_format}))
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
    "workbook with durations as times": workbook(duration_format="[h]:mm:ss.0"),
    "US dates and AM/PM": with_column(
        "start_time", lambda text: f"{datetime.fromisoformat(text):%-m/%-d/%Y %-I:%M:%S %p}"
    ),
    "as Excel shows times": with_column("start_time", lambda text: f"{datetime.fromisoformat(text):%-m/%-d/%y %-H:%M}"),
    "named months": with_column("start_time", lambda text: f"{datetime.fromisoformat(text):%b %-d, %Y %-I:%M %p}"),
    "offsets and milliseconds": with_column("start_time", lambda text: f"{text}.250-04:00"),
    "Unix times": with_column("start_time", lambda text: int(datetime.fromisoformat(f"{text}-04:00").timestamp())),
    "h:mm:ss": with_column("duration_seconds", lambda text: timedelta(seconds=float(text))).replace(b"00000,", b","),
    "thousands": with_column("duration_seconds", lambda text: f"{float(text):,g}"),
    "zone names": with_column("start_time", lambda text: f"{text} EDT"),
    "minutes and seconds": with_column(
        "duration_seconds", lambda text: f"{float(text) // 60:.0f}:{float(text) % 60:04.1f}"
    ),
    "a float's noise": with_column("duration_seconds", lambda text: f"{float(text) - 1e-9:.10f}"),
    "SIP addresses": re.sub(r"(\d{3}555\d{4})", r"sip:+1\1@example.net", CLEAN).encode(),
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped({"August/calls.csv": CLEAN, "__MACOSX/._calls.csv": "litter"}),
    "zip of several files": zipped({"1.csv": written(ROWS[:3]), "2.emi": emi_file(*CALLS[2:])}),
    "zip of a workbook": zipped({"calls.xlsx": workbook()}),
    "EMI": emi_file(*CALLS),
    "EMI with CRLF and longer lines": emi_file(*CALLS).replace(b"\n", b"MODULE\r\n"),
    "EMI without its trailing blanks": re.sub(rb" +\n", b"\n", emi_file(*CALLS)),
    "EMI in UTF-16 and gzip": gzip.compress(emi_file(*CALLS).decode().encode("utf-16")),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_bill(telco, tmp_path, form):
    telco.report(telco.account(), "2026-08-10", piu_terminating=50, pvu_a=40)
    telco.give_prefix("215555")
    (tmp_path / "saved").write_bytes(FORMS[form])
    done = import_calls(path=tmp_path / "saved", now=day("2026-09-02"))
    [invoice] = telco.bill()
    assert (done.read, done.accepted, invoice.current_charges_cents) == (5, 5, 894)
    assert sum(group.time.total_ms for group in invoice.groups.all()) == 102_000_500


@pytest.mark.parametrize("form", ["as Excel shows times", "US dates and AM/PM", "workbook", "h:mm:ss"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_copy_that_went_through_a_spreadsheet_is_not_billed_beside_its_original(telco, form, order):
    telco.account()
    _, second = (telco.import_bytes(FORMS[name]) for name in ("clean", form)[::order])
    assert (second.accepted, second.duplicate) == (0, 5)


def test_an_id_that_lost_its_leading_zeros_is_the_same_id(telco):
    done = telco.import_calls(*(call(record_id=text) for text in ("007", "7", "0A", "A")))
    assert (done.accepted, done.duplicate) == (3, 1)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"duration_seconds": "5:30"}, "could be hours and minutes, or minutes and seconds"),
        ({"duration_seconds": "2.16E+04"}, "is not a number of seconds"),
        ({"start_time": "46237.385"}, "a spreadsheet's number for a date"),
        ({"start_time": "8/3/2026 13:15 PM"}, "is not a date and time"),
        ({"start_time": "2026-08-03T09:15:60"}, "is not a date and time"),
        ({"start_time": "2026-08-03T09:15:0"}, "is not a date and time"),
        ({"start_time": "0026-08-03T09:15:00"}, "is not a date and time"),
        ({"record_id": "1.23457E+15"}, "lost its digits"),
    ],
)
def test_a_value_that_could_mean_two_things_is_rejected_with_the_cause(telco, changes, reason):
    [(_, told)] = rejections(telco.import_calls(call(), call(**changes)))
    assert reason in told


def test_a_point_among_decimal_commas_is_not_guessed(telco):
    lines = [HEADER, call(duration_seconds="14400@5"), call(duration_seconds="21.600"), call(duration_seconds="1@234")]
    done = telco.import_bytes("\n".join(lines).replace(",", ";").replace("@", ",").encode())
    assert list(rejections(done)) == [
        (3, "duration_seconds '21.600' could mean thousands or decimals. Write it without a separator for thousands.")
    ]
    assert HeldCalls.objects.get().duration_ms == 14_400_500 + 1_234


@pytest.mark.parametrize("text", ["14/08/2026 09:15:00", "03.08.2026 09:15:00"])
def test_one_date_with_the_day_first_refuses_the_file_unless_its_source_says_so(telco, text):
    path = telco.call_file(call(start_time="03/08/2026 09:15:00"), call(start_time=text))
    with pytest.raises(RefusedError, match=f"Line 3 has the date {text}, with the day first"):
        import_calls(path=path, now=day("2026-09-01"))
    import_calls(path=path, now=day("2026-09-01"), source=source("meetpoint", day_first=True))
    assert HeldCalls.objects.get().first_day == day("2026-08-03")


def test_what_a_rule_settled_is_told(telco):
    done = telco.import_calls(call(start_time="11/2/2025 1:30:00 AM"), call(start_time="11/2/2025 2:30:00 AM"))
    assert "either way round. They were read with the month first" in done.message
    odd = telco.import_calls(call(duration_seconds=999_999), call(start_time="2017-06-27T09:00:00")).message
    assert ("1 call lasted more than a day" in odd, "1 call started more than two years ago" in odd) == (True, True)
    assert "1 call started in the hour that repeats" in done.message
    assert telco.import_calls(call(start_time="8/3/2026 12:00 AM"), call(start_time="8/14/2026 12:00 PM")).message == ""


def test_a_cic_that_lost_its_leading_zero_finds_its_account(telco):
    account = telco.account("PA-0522")
    telco.import_calls(CLEAN.splitlines()[1].replace("5101", "522"))
    assert [invoice.account for invoice in telco.bill()] == [account]


def test_a_start_without_seconds_stands_for_one_exact_start_only(telco):
    telco.import_calls(call(record_id="A", start_time="8/3/2026 9:15"))
    redials = [call(record_id="A", start_time=f"2026-08-03T09:15:{second}") for second in (40, 10)]
    assert [telco.import_calls(*redials[::order]).accepted for order in (1, -1)] == [1, 0]


def test_a_row_that_begins_as_compressed_data_does_is_still_a_row(telco):
    assert telco.import_calls(call(record_id="x^1")).accepted == 1
