import pytest

from billing.usage.models import HeldCalls
from billing.usage.selectors import rejections
from billing.usage.services import release_held_calls
from tests.support.call_files import cells, counts, emi_file, emi_record, placed, source


@pytest.fixture(autouse=True)
def _office_with_a_prefix(telco):
    telco.account()
    telco.give_prefix("215555")


def test_billable_time_is_minutes_seconds_and_tenths(telco):
    telco.import_bytes(emi_file(emi_record(cells(), {61: "0002305"})))
    assert placed("duration_ms", "end_office", "route") == [(150_500, "PHLAPAXADS0", "direct")]


def test_a_call_is_known_by_its_content_in_any_file_and_order(telco):
    calls = [cells(), cells(duration_seconds=1), cells(called_number="4125550111"), cells(cic="0522")]
    assert counts(telco.import_bytes(emi_file(*calls, calls[0]))) == (5, 4, 1, 1, 0)
    assert counts(telco.import_bytes(emi_file(*reversed(calls)))) == (4, 0, 0, 4, 0)


def test_the_office_is_that_of_the_companys_own_number_and_a_ported_one_goes_by_its_lrn(telco):
    telco.account("VA-5101")
    telco.give_prefix("804555", "VA")
    inward = cells(direction="T", calling_number="2155550101", called_number="8045550101")
    telco.import_bytes(
        emi_file(inward, emi_record(inward | {"duration_seconds": 1}, {172: "2155550100"}), cells(lrn="6105550100"))
    )
    assert placed("end_office") == [("RCMDVAXADS0",), ("PHLAPAXADS0",), ("PHLAPAXADS0",)]


def test_calls_wait_until_exactly_one_office_has_their_prefix(telco):
    content = emi_file(cells(calling_number="6105550101"))
    done = telco.import_bytes(content)
    assert (HeldCalls.objects.get().end_office, counts(telco.import_bytes(content))) == ("610555", (1, 0, 0, 1, 0))
    rival = telco.office("PHLAPAXBDS0", prefixes=["610555"])
    telco.give_prefix("610555")
    release_held_calls()
    assert done.held == 1
    rival.delete()
    release_held_calls()
    assert (counts(done), counts(telco.import_bytes(content))) == ((1, 1, 0, 0, 0), (1, 0, 0, 1, 0))


@pytest.mark.parametrize(
    ("record", "reason"),
    [
        (emi_record(cells())[:100], "cut short: 100 of 210 bytes"),
        (emi_record(cells(), {1: "010101"}), "not of category 11"),
        (emi_record(cells(), {61: "0002705"}), "MMMMSST 0002705"),
        (emi_record(cells(), {7: "261340"}), "is not a date and time"),
        (emi_record(cells(), {40: "7"}), "direction '7'"),
        (emi_record(cells(), {15: "0" * 10}), "The office cannot be found"),
        (emi_record(cells()) * 2, "several records"),
        ("202401".ljust(210) + emi_record(cells()), "several records"),
    ],
    ids=lambda value: value[:25],
)
def test_a_bad_record_is_rejected_with_its_line(telco, record, reason):
    done = telco.import_bytes(emi_file(cells(duration_seconds=1), record, cells(duration_seconds=2)))
    [(line, told)] = rejections(done)
    assert (counts(done), line) == ((3, 2, 0, 0, 1), 3)
    assert reason in told


def test_a_source_sets_the_codes_the_clock_and_the_carrier_of_a_trunk_group(telco):
    switch = source(
        "emi",
        {"pattern": "12", "cic": "5101"},
        time_zone="UTC",
        originating_codes="1, 5",
        direct_codes="1",
        tandem_codes="0",
    )
    telco.import_bytes(emi_file(emi_record(cells(cic="0000", start_time="2026-08-01T03:00:00"), {40: "5"})), switch)
    [(cic, direction, route, day)] = placed("cic", "direction", "route", "day")
    assert (cic, direction, route, str(day)) == ("5101", "O", "tandem", "2026-07-31")


def test_a_pack_without_its_trailer_is_noted(telco):
    assert "may be cut short" in telco.import_bytes(emi_file(cells())[:-211]).message


def test_a_trunks_office_goes_before_the_prefixes_and_a_call_is_one_call_at_any_office(telco):
    telco.import_bytes(emi_file(cells()))
    telco.account("VA-5101")
    switch = source("emi", {"pattern": "12", "office": "RCMDVAXADS0"})
    assert counts(telco.import_bytes(emi_file(cells(), cells(duration_seconds=1)), switch)) == (2, 1, 0, 1, 0)
    assert placed("end_office") == [("PHLAPAXADS0",), ("RCMDVAXADS0",)]
