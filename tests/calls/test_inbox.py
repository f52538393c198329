from datetime import UTC, datetime, timedelta

import pytest

from billing.usage import inbox
from billing.usage.models import CallImport
from billing.usage.tasks import sweep_inbox
from tests.support.call_files import asterisk_row, cells, headless, source
from tests.support.telco import HEADER, call


@pytest.fixture
def drop(settings):
    def drop(name, content):
        path = settings.CALL_INBOX / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)

    return drop


@pytest.fixture
def later(on, tmp_path):
    written = datetime.fromtimestamp(tmp_path.stat().st_mtime, UTC)

    def sweep(**waited):
        on(written + timedelta(**waited))
        sweep_inbox()
        return written + timedelta(**waited)

    return sweep


def test_finished_files_are_imported_once_through_the_source_of_their_folder(committed_telco, drop, later):
    switch = source("asterisk", {"pattern": "*", "cic": "5101", "direction": "O"})
    drop("calls.csv", f"{HEADER}\n{call(start_time='2025-08-03T09:00:00')}\n".encode())
    drop(f"{switch.name}/Master.csv.1", headless([asterisk_row(cells(start_time="2025-08-03T09:00:00"))]))
    for name in ("broken.csv", "calls.csv.filepart", ".hidden", "nobody/calls.csv"):
        drop(name, b"nonsense")
    later(seconds=30)
    assert not CallImport.objects.exists()
    later(minutes=5)
    now = later(hours=2)
    assert sorted(CallImport.objects.values_list("name", "source", "status", "accepted")) == [
        ("Master.csv.1", switch.pk, "imported", 1),
        ("broken.csv", None, "refused", 0),
        ("calls.csv", None, "imported", 1),
    ]
    assert inbox.left_behind(now=now) == ["calls.csv.filepart", "nobody/calls.csv"]


def test_what_a_paused_writer_adds_after_collection_is_collected_too(committed_telco, drop, later, settings):
    drop("calls.csv", b"")
    with (settings.CALL_INBOX / "calls.csv").open("w") as writer:
        print(HEADER, call(start_time="2025-08-03T09:00:00"), sep="\n", file=writer, flush=True)
        later(minutes=5)
        print(call(start_time="2025-08-03T10:00:00"), file=writer)
    later(minutes=10)
    assert [(each.status, each.held) for each in CallImport.objects.order_by("pk")] == [
        ("withdrawn", 0),
        ("imported", 2),
    ]
    later(days=8)
    assert not list(settings.CALL_INBOX.rglob("*.csv"))
