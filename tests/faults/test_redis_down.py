"""A web process whose Redis has gone, or has hung."""

import shutil
import signal

import pytest
from celery import Celery
from pytest_django.asserts import assertContains

from billing.common import breaker, jobs
from portal import cache
from portal.settings import jobs as job_settings
from tests.support.servers import RedisServer
from tests.support.telco import PASSWORD

pytestmark = pytest.mark.skipif(not shutil.which("redis-server"), reason="Needs redis-server")
LOGIN = "/accounts/login/"


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setattr(jobs, "_broker", breaker.Breaker("broker"))
    monkeypatch.setattr(cache, "_redis", breaker.Breaker("cache"))
    with RedisServer(tmp_path / "redis.log") as running:
        yield running


@pytest.fixture
def cached_in_redis(server, settings):
    settings.CACHES = {"default": {"BACKEND": "portal.cache.RedisOrLocalCache", "LOCATION": server.url}}
    yield
    cache._local.clear()


@pytest.fixture
def task(server):
    app = Celery(set_as_current=False, fixups=[])
    app.config_from_object(job_settings, namespace="CELERY")
    app.conf.update(CELERY_BROKER_URL=server.url, CELERY_TASK_ALWAYS_EAGER=False)

    @app.task(shared=False)
    def idle(number):
        pass

    with app:
        yield idle


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGSTOP], ids=["gone", "hung"])
def test_queueing_gives_up_on_the_broker_once_and_uses_it_again_when_it_is_back(
    db, server, task, how, caplog, monkeypatch, django_capture_on_commit_callbacks
):
    def queue_three():
        with django_capture_on_commit_callbacks(execute=True):
            for number in range(3):
                jobs.queue(task, number)

    queue_three()
    assert server.queue_length() == 3
    server.process.send_signal(how)
    queue_three()
    assert [record.name for record in caplog.records if record.name.startswith(("billing", "django"))] == [
        breaker.__name__
    ]
    server.stop()
    server.start()
    monkeypatch.setattr(jobs, "_broker", breaker.Breaker("broker"))  # As after its pause.
    queue_three()
    assert server.queue_length() == 3


def test_people_still_sign_in_and_guessing_is_still_limited(telco, client, server, cached_in_redis):
    user = telco.membership(telco.account().carrier).user
    server.stop()
    assertContains(client.post(LOGIN, {"login": user.email, "password": PASSWORD}, follow=True), "PA-5101")
    client.logout()
    for _ in range(6):
        client.post(LOGIN, {"login": user.email, "password": "wrong"})
    assertContains(client.post(LOGIN, {"login": user.email, "password": PASSWORD}), "Too many failed login attempts")


def test_the_api_still_answers_and_is_still_limited(telco, server, cached_in_redis, settings, on):
    on("2026-09-10")
    rates = {"requests": "2/minute", "wrong_tokens": "2/minute"}
    settings.REST_FRAMEWORK = settings.REST_FRAMEWORK | {"DEFAULT_THROTTLE_RATES": rates}
    api = telco.client(telco.account().carrier)
    assert [api.get("/api/v1/accounts/").status_code for _ in range(3)] == [200, 200, 429]
    server.stop()
    assert [api.get("/api/v1/accounts/").status_code for _ in range(3)] == [200, 200, 429]
