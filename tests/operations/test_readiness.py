import socket
import threading
from datetime import timedelta

import pytest
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import OperationalError, connection
from django.test import RequestFactory
from django.utils import timezone

from portal import health
from portal.operations import readiness
from portal.operations.tasks import heartbeat


@pytest.fixture(autouse=True)
def _asked_afresh(monkeypatch, db):
    monkeypatch.setattr(health, "readiness", readiness.Readiness())
    monkeypatch.setattr(readiness, "SECONDS_AN_ANSWER_HOLDS", 0)


def answer():
    response = health.readyz(RequestFactory().get("/readyz"))
    return response.status_code, response.content.decode()


def not_ready(part):
    return 503, f'{{"status": "not ready", "failing": ["{part}"]}}'


def test_it_is_ready_only_while_the_jobs_run(on, settings):
    assert answer() == not_ready("jobs")
    call_command("run_jobs")
    assert answer() == (200, '{"status": "ok"}')
    assert [path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()] == []
    on(timezone.now() + timedelta(minutes=16))
    assert answer() == not_ready("jobs")


@pytest.mark.parametrize("listening", [False, True], ids=["refuses", "never answers"])
def test_a_dead_broker_is_named_and_its_address_is_not(settings, monkeypatch, listening):
    heartbeat()
    monkeypatch.setattr(readiness, "SECONDS_TO_ANSWER", 0.5)
    with socket.create_server(("127.0.0.1", 0)) if listening else socket.socket() as broker:
        if not listening:
            broker.bind(("127.0.0.1", 0))
        settings.REDIS_URL = f"redis://:hunter2@127.0.0.1:{broker.getsockname()[1]}/0"
        assert answer() == not_ready("broker")


def test_storage_that_cannot_be_written_is_named(settings):
    heartbeat()
    settings.MEDIA_ROOT.write_text("A file, where the folder should be.")
    assert answer() == not_ready("storage")


def test_storage_that_hangs_ties_up_one_thread_and_no_request(monkeypatch):
    heartbeat()
    release, asked = threading.Event(), []
    monkeypatch.setattr(readiness, "SECONDS_TO_ANSWER", 0.2)
    monkeypatch.setattr(default_storage, "delete", lambda name: asked.append(name) or release.wait())
    try:
        assert [answer(), answer()] == [not_ready("storage")] * 2
        assert len(asked) == 1
    finally:
        release.set()


def test_a_database_that_fails_is_named():
    def refuse(*_):
        raise OperationalError("password authentication failed")

    with connection.execute_wrapper(refuse):
        assert answer() == not_ready("database")


def test_pending_migrations_are_named(settings):
    heartbeat()
    settings.MIGRATION_MODULES = {}  # The tests' tables were made without them.
    assert answer() == not_ready("migrations")


def test_polling_costs_no_query_while_the_answer_holds(monkeypatch, django_assert_num_queries):
    monkeypatch.setattr(readiness, "SECONDS_AN_ANSWER_HOLDS", 3600)
    first = answer()
    with django_assert_num_queries(0):
        assert answer() == first
