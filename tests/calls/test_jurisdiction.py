import csv
import os
from pathlib import Path

import polars as pl
import pytest

from billing.usage import numbering, store
from billing.usage.models import CallPart
from tests.support.telco import call


def stored(*columns):
    return (
        pl.concat(store.scan_part(part) for part in CallPart.objects.all())
        .sort("line")
        .select(columns)
        .collect()
        .rows()
    )


def test_the_called_number_decides_an_originating_call(telco):
    expected = {
        "4125550110": ("originating", "intrastate"),
        "1-445-555-0110": ("originating", "intrastate"),
        "+12125550110": ("originating", "interstate"),
        "7875550110": ("originating", "interstate"),
        "4165550110": ("originating", "interstate"),
        "8765550110": ("originating", "interstate"),
        "011442079460123": ("originating", "interstate"),
        "+44 20 7946 0123": ("originating", "interstate"),
        "18335550110": ("toll_free", "unknown"),
        "9005550110": ("originating", "unknown"),
        "7005550110": ("originating", "unknown"),
        "9995550110": ("originating", "unknown"),
        "5550110": ("originating", "unknown"),
        "412555011x": ("originating", "unknown"),
        "": ("originating", "unknown"),
    }
    telco.account()
    telco.import_calls(*(call(called_number=number) for number in expected))
    assert dict(zip(expected, stored("traffic", "jurisdiction"), strict=True)) == expected


@pytest.mark.parametrize(
    ("state", "lrn", "jurisdiction"),
    [
        ("CT", "8605550110", "intrastate"),
        ("CT", "+442079460123", "interstate"),
        ("CT", "8005550110", "interstate"),
        ("PA", "4125550110", "interstate"),
    ],
)
def test_only_connecticut_puts_a_usable_lrn_before_the_calling_number(telco, state, lrn, jurisdiction):
    telco.account(f"{state}-5101")
    telco.import_calls(call(state, direction="T", calling_number="2125550101", lrn=lrn))
    assert stored("jurisdiction") == [(jurisdiction,)]


def test_local_times_around_daylight_saving_changes(telco):
    telco.account()
    telco.import_calls(call(start_time="2025-11-02T01:30:00"), call(start_time="2026-03-08T02:30:00"))
    assert [start.isoformat() for (start,) in stored("start")] == [
        "2025-11-02T05:30:00+00:00",
        "2026-03-08T07:30:00+00:00",
    ]


def test_area_codes_that_the_library_labels_oddly_or_not_at_all():
    regions = numbering.area_code_regions()
    assert [regions[code] for code in ("203", "202", "206", "445", "718", "787", "624")] == [
        "CT", "DC", "WA", "PA", "NY", "PR", "NY",
    ]  # fmt: skip
    assert regions["345"] == numbering.ELSEWHERE  # The Cayman Islands' country code is KY.


@pytest.mark.skipif("NANPA_REPORT" not in os.environ, reason="set NANPA_REPORT to a copy of NANPA's area-code report")
def test_the_table_agrees_with_nanpas_report():
    regions = numbering.area_code_regions()
    for row in csv.DictReader(Path(os.environ["NANPA_REPORT"]).read_text().splitlines()[1:]):
        if row["USE"] == "G" and row["IN_SERVICE"] == "Y":
            location = row["LOCATION"].replace("CNMI", "MP")
            assert regions[row["NPA_ID"]] == (location if len(location) == 2 else numbering.ELSEWHERE), row["NPA_ID"]
        elif row["USE"] != "G":
            assert row["NPA_ID"] not in regions
