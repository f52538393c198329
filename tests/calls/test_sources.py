import csv
import io
import os
from pathlib import Path
from uuid import uuid4

import pytest

from billing.common.csv_export import frames_as_csv
from billing.common.refusals import RefusedError
from billing.common.staff import admin_url
from billing.usage import selectors
from billing.usage.models import HeldCalls
from billing.usage.services import release_held_calls
from tests.support.call_files import add_trunk, asterisk_row, cells, counts, headless, placed, source
from tests.support.installation import SCENARIOS
from tests.support.telco import call, staff_client

FIRST_BILL = list(csv.DictReader(io.StringIO((SCENARIOS / "first-bill" / "calls.csv").read_text())))
INWARD = {"pattern": "sip/NORTH*", "cic": "5101", "direction": "T", "route": "tandem"}
OUTWARD = INWARD | {"field": "outgoing_trunk", "direction": "O"}


def asterisk():
    # A switch counts whole seconds, and 14,401 give the same minutes as 14,400.5.
    calls = [call | {"duration_seconds": call["duration_seconds"].replace("0.5", "1")} for call in FIRST_BILL]
    return [asterisk_row(call) for call in calls]


def as_cdr_custom(row):
    names = [name for name in row if name not in ("clid", "accountcode", "uniqueid", "userfield")]
    return {name: row[name] for name in ("clid", *names, "accountcode", "uniqueid", "userfield")}


def as_freeswitch(row):
    context = "from-northwind" if "north" in row["channel"] else "to-northwind"
    times = [row[name] for name in ("start", "answer", "end", "duration", "billsec")]
    return dict(enumerate(["Example", row["src"], row["dst"], context, *times, "NORMAL_CLEARING", uuid4(), "", ""]))


def vendor_rows():
    for number, row in enumerate(FIRST_BILL):
        day, time = row["start_time"].split("T")
        yield {
            "Line": number,
            "Call date": "/".join(reversed(day.split("-"))),
            "Time": time,
            "From": row["calling_number"],
            "To": row["called_number"],
            "Dur.": round(float(row["duration_seconds"]) * 10),
            "Way": {"O": "out", "T": "in"}[row["direction"]],
            "TG": "0012",
        }


VENDOR = {
    "day_first": True,
    "duration_unit": "tenths_of_a_second",
    "originating_codes": "OUT",
    "terminating_codes": "IN",
}
VENDOR_TRUNK = {"pattern": "12", "cic": "5101", "route": "tandem", "office": None}
BY_HEADING = {
    "record_id": "Line", "start_date": "Call date", "start_time": "Time", "calling_number": "From",
    "called_number": "To", "duration_seconds": "Dur.", "direction": "Way", "trunk": "TG",
}  # fmt: skip
BY_NUMBER = {name: number for number, name in enumerate(BY_HEADING, start=1) if name != "record_id"}
FORMS = {
    "Asterisk": lambda: (headless(asterisk()), source("asterisk", INWARD, OUTWARD)),
    "Asterisk's cdr_custom": lambda: (headless(map(as_cdr_custom, asterisk())), source("asterisk", INWARD, OUTWARD)),
    "Asterisk without uniqueid": lambda: (
        headless(dict(list(row.items())[:16]) for row in asterisk()),
        source("asterisk", INWARD, OUTWARD),
    ),
    "FreeSWITCH": lambda: (
        headless(map(as_freeswitch, asterisk())),
        source(
            "freeswitch",
            INWARD | {"field": "context", "pattern": "from-*"},
            OUTWARD | {"field": "context", "pattern": "to-*"},
        ),
    ),
    "mapped by heading": lambda: (
        b"Monthly export\n"
        + headless([{name: name.upper() for name in BY_HEADING.values()}, *vendor_rows()], delimiter="|"),
        source("mapped", VENDOR_TRUNK, mapping=BY_HEADING, **VENDOR),
    ),
    "mapped by number, with no id": lambda: (
        headless(vendor_rows(), delimiter=";"),
        source("mapped", VENDOR_TRUNK, mapping=BY_NUMBER, has_header=False, **VENDOR),
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_format_gives_the_same_bill_once(telco, form):
    telco.report(telco.account(), "2026-08-10", piu_terminating=50, pvu_a=40)
    telco.give_prefix("215555")
    content, switch = FORMS[form]()
    assert [counts(telco.import_bytes(content, switch)) for _ in range(2)] == [(5, 5, 0, 0, 0), (5, 0, 0, 5, 0)]
    assert [invoice.current_charges_cents for invoice in telco.bill()] == [894]


def test_legs_that_share_an_id_are_all_kept_and_a_resaved_copy_adds_none(telco):
    telco.account()
    switch, leg = source("asterisk", OUTWARD), asterisk_row(cells(duration_seconds=60))
    unanswered = leg | {"billsec": 0, "duration": 6, "disposition": "NO ANSWER"}
    assert counts(telco.import_bytes(headless([unanswered, leg, leg]), switch)) == (3, 2, 0, 1, 0)
    resaved = leg | {"uniqueid": leg["uniqueid"].replace(".10", ",1"), "start": "8/3/2026 9:15", "clid": "Caf?"}
    assert counts(telco.import_bytes(headless([resaved], delimiter=";"), switch)) == (1, 0, 0, 1, 0)


def test_calls_wait_for_their_trunk_and_then_take_its_direction_and_measure(telco):
    telco.account()
    switch = source("asterisk", originating_seconds="total", time_zone="America/Los_Angeles")
    calls = [cells(duration_seconds=60, direction=way, start_time="2026-08-31T22:00:00") for way in "OT"]
    content = headless(map(asterisk_row, calls))
    done = telco.import_bytes(content, switch, on="2026-09-02")
    assert counts(telco.import_bytes(content, switch, on="2026-09-02")) == (2, 0, 0, 2, 0)
    assert "trunk SIP/northwind, outgoing trunk SIP/line101" in " ".join(map(str, HeldCalls.objects.all()))
    for held, trunk in ((1, OUTWARD), (0, INWARD)):
        add_trunk(switch, **trunk)
        release_held_calls()
        assert counts(done) == (2, 2, held, 0, 0)
    assert [(way, ms, str(day)) for way, ms, day in placed("direction", "duration_ms", "day")] == [
        ("O", 66_000, "2026-09-01"),
        ("T", 60_000, "2026-09-01"),
    ]


def test_calls_that_are_no_carriers_are_counted_and_ask_for_no_review(telco):
    switch = source("asterisk", {"field": "context", "pattern": "local", "not_access": True}, OUTWARD)
    done = telco.import_bytes(headless([asterisk_row(cells(), dcontext="local"), asterisk_row(cells())]), switch)
    assert (counts(done), done.not_access, selectors.imports_to_review().count()) == ((2, 1, 1, 0, 1), 1, 0)


@pytest.mark.parametrize("through_the_source", [True, False])
def test_a_rejected_row_comes_back_fixed_with_its_sources_zone_and_trunk(telco, through_the_source):
    telco.account()
    switch = source("asterisk", OUTWARD, time_zone="UTC")
    done = telco.import_bytes(headless([asterisk_row(cells(), billsec="oops")]), switch)
    download = b"".join(frames_as_csv(selectors.SET_ASIDE_COLUMNS, selectors.set_aside_rows(done, outcome="rejected")))
    telco.import_bytes(download.replace(b",oops,", b",60,"), switch if through_the_source else None)
    [(start, ms, cic)] = placed("start", "duration_ms", "cic")
    assert (start.isoformat(), ms, cic) == ("2026-08-03T09:15:00+00:00", 60_000, "5101")


def test_a_line_that_was_still_being_written_is_not_billed_short(telco):
    content = headless([asterisk_row(cells())] * 2)
    done = telco.import_bytes(content[: content.rindex(b'000,"ANSWERED')], source("asterisk", OUTWARD))
    assert list(selectors.rejections(done)) == [(2, "The row ends before its disposition.")]


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        (None, "looks like Asterisk Master.csv.*through a source"),
        ({"format": "freeswitch"}, "sends FreeSWITCH Master.csv, and this file is not that"),
        ({"format": "emi"}, "sends EMI"),
        ({"format": "mapped"}, "does not yet say which column holds the start time"),
        ({"format": "mapped", "mapping": BY_HEADING}, "No header row was found. It must name these columns: “Line”"),
    ],
)
def test_a_file_and_a_source_that_do_not_fit_are_refused(telco, fields, reason):
    with pytest.raises(RefusedError, match=reason):
        telco.import_bytes(headless(asterisk()), fields and source(**fields))


@pytest.mark.skipif("ASTERISK_SAMPLE" not in os.environ, reason="set ASTERISK_SAMPLE to a Master.csv")
def test_a_real_file_loses_no_answered_leg(telco):
    telco.account("VA-5101")
    content = Path(os.environ["ASTERISK_SAMPLE"]).read_bytes()
    rows = [tuple(row) for row in csv.reader(io.StringIO(content.decode())) if row]
    done = telco.import_bytes(content, source("asterisk", OUTWARD | {"pattern": "*", "office": "RCMDVAXADS0"}))
    assert counts(done) == (len(rows), len(set(rows)), 0, len(rows) - len(set(rows)), 0)
    assert sorted(ms for (ms,) in placed("duration_ms") if ms) == sorted(
        int(row[13]) * 1000 for row in rows if int(row[13])
    )


def test_the_same_file_under_other_settings_is_refused_unless_only_its_rejected_rows_come_in(telco):
    telco.account()
    switch = source("asterisk", {"field": "context", "pattern": "local", "not_access": True}, OUTWARD)
    content = headless([asterisk_row(cells()), asterisk_row(cells(), dcontext="local")])
    first = telco.import_bytes(content, switch)
    assert [rows.height for rows in selectors.set_aside_rows(first, outcome="rejected")] == [0]
    switch.trunks.filter(not_access=True).delete()
    assert counts(telco.import_bytes(content, switch)) == (2, 1, 0, 1, 0)
    switch.time_zone = "UTC"
    with pytest.raises(RefusedError, match=r"This very file is import .* would be billed twice"):
        telco.import_bytes(content, switch)


def test_a_release_does_not_put_settled_calls_through_the_trunks(telco):
    switch = source("asterisk", {"pattern": "*", "not_access": True})
    done = telco.import_bytes(telco.call_file(call()).read_bytes(), switch)
    telco.account()
    release_held_calls()
    assert counts(done) == (1, 1, 0, 0, 0)


def numbered(*names, **settings):
    return source(
        "mapped", mapping={name: number for number, name in enumerate(names, start=1)}, has_header=False, **settings
    )


COLUMNS = ("record_id", "start_time", "calling_number", "called_number", "trunk", "duration_seconds")
ROW = "{}\t2026-08-03 09:15:00\t2155550101\t4125550110\t1\t{}\n"


def test_two_switches_that_number_their_calls_alike_lose_none(telco):
    imports = [telco.import_bytes(ROW.format(1001, seconds).encode(), numbered(*COLUMNS)) for seconds in (60, 90)]
    assert [done.held for done in imports] == [1, 1]


def test_a_mapped_duration_that_is_unclear_or_has_slipped_is_not_billed(telco):
    content = ROW.format(1, "21,600") + ROW.format(2, "500") + ROW.format(3, "1\t845")
    done = telco.import_bytes(content.encode(), numbered(*COLUMNS, duration_unit="milliseconds"))
    assert ([line for line, _ in selectors.rejections(done)], HeldCalls.objects.get().duration_ms) == ([1, 3], 500)


@pytest.mark.parametrize(
    ("unit", "text", "ms"), [("minutes", "1.1667", 70_000), ("minutes_and_seconds", "3:05", 185_000)]
)
def test_a_mapping_says_what_its_durations_are_in(telco, unit, text, ms):
    telco.import_bytes(ROW.format(1, text).encode(), numbered(*COLUMNS, duration_unit=unit))
    assert HeldCalls.objects.get().duration_ms == ms


def test_a_rejected_row_of_an_unknown_trunk_comes_back_to_wait_for_it(telco):
    switch = numbered(*COLUMNS)
    done = telco.import_bytes(ROW.format(1, "3:05").encode(), switch)
    download = staff_client().get(admin_url(done, "rejected_rows")).getvalue()
    telco.import_bytes(download.replace(b",3:05 (in seconds),", b",185,"), switch)
    assert str(HeldCalls.objects.get()) == "1 call with trunk 1"
