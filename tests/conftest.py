import gc
from datetime import UTC, datetime, time

import pytest
import time_machine
from django.core.cache import cache
from django.test import TransactionTestCase
from hypothesis import settings as hypothesis_settings

from portal.memory.carriers import forget_everything
from portal.verification.services import find_faults
from tariffs.catalog import Catalog
from tests.support.emptying import empty_tables
from tests.support.installation import Installation
from tests.support.telco import Telco, day

BOOKS_MUST_AGREE = ("calls", "corrections", "orders", "receivables", "retail")
"""Whatever a test in these folders does, `verify` must find nothing when it ends."""

TransactionTestCase._fixture_teardown = empty_tables

hypothesis_settings.register_profile("seeded", derandomize=True, max_examples=100, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "committing_db" in getattr(item, "fixturenames", ()) or item.path.parent.name == "bills":
            item.add_marker("both_databases")


def pytest_collection_finish():
    # Everything imported so far lives to the end, so the collector need not look at it again.
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def _own_folders(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    settings.CALL_INBOX = tmp_path / "inbox"
    settings.TARIFF_FOLDER = tmp_path / "tariffs"
    settings.TARIFF_FOLDER.mkdir()
    cache.clear()
    forget_everything()


@pytest.fixture(scope="session")
def tariffs():
    return Catalog()


@pytest.fixture
def telco(db, tmp_path, request):
    yield Telco(tmp_path)
    if request.path.parent.name in BOOKS_MUST_AGREE:
        assert find_faults() == []


@pytest.fixture
def committing_db(transactional_db):
    """Its transactions really commit. `empty_tables` clears up."""


@pytest.fixture
def committed_telco(committing_db, tmp_path):
    """Its transactions really commit, so queued tasks run and other threads see its data."""
    return Telco(tmp_path)


@pytest.fixture
def on():
    """`on("2026-09-10")` sets the clock to noon of that day in New York."""
    travels = []

    def travel(when):
        moment = when if isinstance(when, datetime) else datetime.combine(day(when), time(16), UTC)
        travels.append(time_machine.travel(moment))
        travels[-1].start()

    yield travel
    for each in reversed(travels):
        each.stop()


@pytest.fixture
def installation(tmp_path):
    with Installation(tmp_path / "home") as installed:
        yield installed
