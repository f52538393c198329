"""Each folder here is what a release stored after living through its scenario.yaml. Never edit one."""

import gzip
import json
import shutil
import sqlite3
from pathlib import Path

import pytest

from tests.support.installation import Installation

FIRST = Path(__file__).parent / "first"

pytestmark = pytest.mark.embedded


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("upgrade") / "home", sqlite=True) as installation:
        shutil.copytree(FIRST / "files", installation.home / "files")
        with sqlite3.connect(installation.home / "meetpoint.sqlite3") as database:
            database.executescript(gzip.decompress((FIRST / "database.sql.gz").read_bytes()).decode())
        done = installation.manage("shell", "--no-imports", "-c", "import tests.releases.after_upgrade")
        yield json.loads(done.stdout)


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
