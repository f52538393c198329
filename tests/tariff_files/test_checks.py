from io import StringIO

from django.core.management import call_command

from tests.support.telco import call


def warnings_by_tariff():
    call_command("check_tariffs", stdout=(printed := StringIO()))
    found = {}
    for line in printed.getvalue().splitlines():
        if line.startswith(" "):
            found[next(reversed(found))] += line
        else:
            found[line.partition(":")[0]] = ""
    return found


def test_the_shipped_filings_are_warned_of_and_still_load(db):
    found = warnings_by_tariff()
    assert (
        "From 2023-07-01: the toll-free query rate of $0.004248 is above the federal limit of $0.0002"
        in found["granite-pa"]
    )
    assert "the PVU leaves out originating traffic" in found["granite-pa"]
    assert "no element covers terminating minutes on the direct route" in found["granite-pa"]
    assert "From 2014-07-01: there is no PVU" in found["granite-va"]
    assert "PVU" not in found["sage-ct"]


def test_gaps_and_overlaps_in_dates_are_reported(db, settings):
    rates = {
        "query": "[{from: 2010-01-01, rate: 0}]",
        "interconnection": "[{from: 2001-01-01, rate: 0}, {from: 2011-01-01, discontinued: true}, "
        "{from: 2012-01-01, rate: 0}]",
    }
    usage = "".join(f"\n  {code}: {{rates: {each}}}" for code, each in rates.items())
    (settings.TARIFF_FOLDER / "mine.yaml").write_text(f"extends: granite-va\nusage:{usage}")
    found = warnings_by_tariff()["mine"]
    assert "Gap: query has no rate from 2003-05-08 until 2010-01-01" in found
    assert "Gap: interconnection is discontinued from 2011-01-01" in found
    assert "Overlap: interconnection has a rate from 2001-01-01" in found


def test_six_interstate_minutes_in_for_one_out_is_flagged(telco):
    for state, seconds in (("PA", 36_000), ("VA", 35_940)):
        telco.report(telco.account(f"{state}-5101"), "2026-08-10", piu_terminating=100)
        outward = call(state, called_number="3125550110", duration_seconds=6000)
        telco.import_calls(outward, call(state, direction="T", duration_seconds=seconds))
    telco.bill()
    found = warnings_by_tariff()["Traffic ratios"]
    assert "PHLAPAXADS0, August 2026: 600 interstate minutes terminating against 100 originating" in found
    assert "RCMD" not in found
