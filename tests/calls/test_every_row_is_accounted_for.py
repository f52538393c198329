from datetime import UTC, datetime

import pytest
from django.db.models import Sum

from billing.common.refusals import RefusedError
from billing.common.tables import delimited
from billing.usage import selectors, store
from billing.usage.models import CallImport, CallPart, DailyTotal
from billing.usage.services import import_calls
from tests.support.telco import HEADER, call, day
from tests.support.threads import at_once


def counts(done):
    return done.read, done.accepted, done.duplicate, done.rejected


def stored_calls():
    return DailyTotal.objects.aggregate(calls=Sum("calls"))["calls"]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"start_time": "yesterday"}, "start_time 'yesterday' is not a date and time"),
        ({"start_time": "2026-02-30T10:00:00"}, "is not a date and time"),
        ({"start_time": "2026-08-03"}, "is not a date and time"),
        ({"start_time": "2026-09-02T00:00:00"}, "is in the future"),
        ({"duration_seconds": "-1"}, "duration_seconds '-1' is negative"),
        ({"duration_seconds": "1.2345"}, "up to 3 decimals"),
        ({"duration_seconds": "9" * 30}, "is not a number of seconds"),
        ({"duration_seconds": "NaN"}, "is not a number of seconds"),
        ({"duration_seconds": ""}, "duration_seconds is empty"),
        ({"direction": "X"}, "is neither O nor T"),
        ({"route": "scenic"}, "is neither direct nor tandem"),
        ({"record_id": ""}, "record_id is empty"),
        ({"cic": "ABCD"}, "four digits"),
        ({"end_office": ""}, "end_office is empty"),
        ({"called_number": "4.13E+09"}, "lost its digits in a spreadsheet"),
        ({"lrn": ",surplus"}, "more cells than the header"),
        ({"record_id": '"R1'}, "quotation mark"),
    ],
)
def test_a_bad_row_is_rejected_with_its_line_and_reason_and_its_neighbours_stay(telco, changes, reason):
    telco.account()
    done = telco.import_calls(call(), "", call(**changes), call())
    [(line, told)] = selectors.rejections(done)
    assert (counts(done), line, stored_calls()) == ((3, 2, 0, 1), 4, 2)
    assert reason in told


def test_two_stray_quotes_do_not_swallow_the_rows_between_them(telco):
    done = telco.import_calls(call(called_number='"412'), call(), call(), call(called_number='412"'))
    assert counts(done) == (4, 3, 0, 1)


def test_a_call_later_on_the_tariffs_today_is_not_in_the_future(telco):
    path = telco.call_file(call(start_time="2026-09-02T03:59:59Z"), call(start_time="2026-09-02T04:00:00Z"))
    assert counts(import_calls(path=path, now=datetime(2026, 9, 2, 1, tzinfo=UTC))) == (2, 1, 0, 1)


def test_the_same_office_id_and_instant_is_one_call_and_the_first_stays(telco):
    telco.account()
    done = telco.import_calls(
        call(record_id="A", start_time="2026-08-03T21:00:00", duration_seconds=60),
        call(record_id="A", start_time="2026-08-04T01:00:00Z", duration_seconds=999),
        call(record_id="A", start_time="2026-08-04T06:30:00+05:30", duration_seconds=999),
        call(record_id="A", start_time="2026-08-03T21:00:01", duration_seconds=60),
        call("VA", record_id="A", start_time="2026-08-03T21:00:00"),
    )
    assert counts(done) == (5, 3, 2, 0)
    assert DailyTotal.objects.get().intrastate_ms == 120_000
    [duplicates] = selectors.set_aside_rows(done, outcome="duplicate")
    assert duplicates["line"].to_list() == [3, 4]
    assert duplicates["reason"][0].endswith(f"as line 2 of import {done.pk}.")


def test_repeating_an_import_changes_nothing(telco):
    telco.account()
    lines = call(), call(cic="9999"), call(end_office="NOWHPAXXDS0"), call(direction="?")
    assert counts(telco.import_calls(*lines)) == (4, 3, 0, 1)
    again = telco.import_calls(*reversed(lines))
    assert (counts(again), again.held, stored_calls()) == ((4, 0, 3, 1), 0, 1)


def test_lines_and_duplicates_are_tracked_across_blocks(telco, monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", 150)
    first = call()
    done = telco.import_calls(first, *(call() for _ in range(6)), call(direction="X"), first)
    assert counts(done) == (9, 7, 1, 1)
    assert [line for line, _ in selectors.rejections(done)] == [9]


def test_an_import_that_fails_midway_leaves_nothing(telco, monkeypatch, settings):
    telco.account()
    lines = call(start_time="2026-08-03T09:00:00"), call(start_time="2026-08-04T09:00:00")
    write_part = store.write_part

    def disk_fills_up(*arguments):
        if CallPart.objects.exists():
            raise OSError("No space left on device")
        return write_part(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(store, "write_part", disk_fills_up)
        with pytest.raises(OSError, match="No space"):
            telco.import_calls(*lines)
    assert (CallImport.objects.count(), stored_calls(), list(settings.MEDIA_ROOT.rglob("*.parquet"))) == (0, None, [])
    assert counts(telco.import_calls(*lines)) == (2, 2, 0, 0)


def test_two_imports_at_once_accept_each_call_once(committed_telco):
    committed_telco.account()
    path = committed_telco.call_file(*(call(start_time=f"2026-08-{number:02d}T09:00:00") for number in range(1, 21)))
    both = at_once(*[lambda: import_calls(path=path, now=day("2026-09-01"))] * 2)
    assert sorted(counts(done) for done in both) == [(20, 0, 20, 0), (20, 20, 0, 0)]
    assert stored_calls() == 20


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "is empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x01\xff", "No header row"),
        (b"\x1f\x8b\x08", "gzip"),
        (b"PK\x03\x04 cut short", "damaged"),
        (call().encode(), "No header row"),
        (HEADER.replace(",cic", "").encode(), "lacks these columns: cic"),
        (HEADER.replace("route", "rout").encode(), "Rename it to route"),
        (f"{HEADER},CIC".encode(), "cic twice"),
        (f"{call()}\n{HEADER}\n{call()}".encode(), "Line 1 looks like data"),
        (b"x" * 200_000, "so it is not a table"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(telco, tmp_path, content, reason):
    (tmp_path / "bad.csv").write_bytes(content)
    with pytest.raises(RefusedError, match=reason):
        import_calls(path=tmp_path / "bad.csv", now=day("2026-09-01"))
    assert not CallImport.objects.exists()
