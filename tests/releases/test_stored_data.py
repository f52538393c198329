"""Each folder here is what a release stored: the first by its scenario.yaml, the rest by keep.py. Never edit one."""

import gzip
import json
import shutil
import sqlite3
from pathlib import Path

import pytest

from tests.support.installation import Installation

FIRST = Path(__file__).parent / "first"
LATER = sorted(each.parent for each in FIRST.parent.glob("*/tariffs"))

pytestmark = pytest.mark.embedded


def found_after_upgrading(release, script, home):
    with Installation(home, sqlite=True) as installation:
        for folder in (each for each in release.iterdir() if each.is_dir()):
            shutil.copytree(folder, home / folder.name)
        with sqlite3.connect(home / "meetpoint.sqlite3") as database:
            database.executescript(gzip.decompress((release / "database.sql.gz").read_bytes()).decode())
        return json.loads(installation.manage("shell", "--no-imports", "-c", f"import tests.releases.{script}").stdout)


@pytest.fixture
def upgraded(tmp_path):
    return found_after_upgrading(FIRST, "after_upgrade", tmp_path / "home")


def within(old, new):
    """`new` without the keys that later releases added."""
    if isinstance(old, dict):
        return {key: within(old[key], new[key]) for key in old}
    if isinstance(old, list):
        return [within(*pair) for pair in zip(old, new, strict=True)]
    return new


def test_everything_that_the_first_release_stored_opens_whole_and_goes_on(upgraded):
    bills = json.loads((FIRST / "bills.json").read_text())["bills"]
    assert within(bills, upgraded["bills"]) == bills
    assert upgraded["faults"] == upgraded["faults_a_month_on"] == []
    assert upgraded["lines_that_rerating_would_change"] == 0
    assert upgraded["timelines"] == {"P1": ["Submitted", "Confirmed"], "P2": ["Submitted"]}
    assert upgraded["billed_calls"] == ["R1", "R2", "R3", "R4"]
    assert upgraded["set_aside_lines"] == {"duplicate": [5], "rejected": [8]}
    assert upgraded["imported_again"] == {"read": 7, "accepted": 0, "duplicate": 6, "rejected": 1}
    assert upgraded["billed_calls_a_month_on"] == ["R1", "R2", "R3", "R4", "R5", "R7"]


@pytest.mark.parametrize("release", LATER, ids=lambda folder: folder.name)
def test_a_later_release_keeps_its_bills_tariffs_and_logins(release, tmp_path):
    found = found_after_upgrading(release, "after_later_upgrade", tmp_path / "home")
    bills = json.loads((release / "bills.json").read_text())["bills"]
    assert within(bills, found["bills"]) == bills
    assert found["faults"] == found["faults_a_month_on"] == []
    assert found["lines_that_rerating_would_change"] == 0
    assert found["rates_a_month_on"] == {"originating_access": "0.02"}
    assert found["interstate_tariff"] == "Our interstate rates"
    assert found["retail_calls"] == ["C1"]
    assert (found["token"]["role"], found["signed_in"]) == ("administrator", True)
