"""Logs, readiness and mail about failures, under real gunicorn, worker, beat and Redis."""

import json
import sys
from http.client import HTTPConnection

import pytest
from celery import Celery

from tests.support.installation import free_port, wait_until

pytestmark = [pytest.mark.worker, pytest.mark.thorough]

PASSWORD, LINE, LINK = "brokerword", "215-555-0101", "invitation-link"
SET_UP = """
from django.core.management import call_command
from portal.people.models import User
call_command("migrate", verbosity=0)
User.objects.create_superuser("root@example.com")
"""


def get(port, path):
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("GET", path)
        return connection.getresponse().read().decode()
    except ConnectionError:
        return ""
    finally:
        connection.close()


def test_every_process_logs_safe_json_and_failures_reach_staff_and_the_probe(installation):
    web_port, redis_port, home = free_port(), free_port(), installation.home
    url = f"redis://:{PASSWORD}@127.0.0.1:{redis_port}/0"
    installation.manage("shell", "-c", SET_UP)
    installation.env |= {"REDIS_URL": url, "LINE": LINE, "DJANGO_SETTINGS_MODULE": "tests.operations.faulty_site"}
    options = ("--port", redis_port, "--bind", "127.0.0.1", "--save", "", "--requirepass", PASSWORD)
    redis = installation.start("redis.out", "redis-server", *options)
    installation.start(
        "web.log", sys.executable, "-m", "gunicorn", "portal.wsgi", f"--bind=127.0.0.1:{web_port}", "--timeout=120",
        "--access-logfile=-", "--no-control-socket", "--logger-class=portal.operations.logs.gunicorn.Logger",
    )  # fmt: skip
    celery = (sys.executable, "-m", "celery", "--quiet", "--app", "portal")
    installation.env["C_FORCE_ROOT"] = "1"
    worker = installation.start("worker.log", *celery, "worker", "--concurrency=1", "--loglevel=info")
    assert json.loads(wait_until(lambda: get(web_port, "/readyz"), "gunicorn"))["failing"][0] == "jobs"
    beat = installation.start("beat.log", *celery, "beat", "--loglevel=info")
    wait_until(lambda: get(web_port, "/readyz") == '{"status": "ok"}', "a heartbeat")
    installation.stop(beat)
    get(web_port, f"/accounts/invitation/{LINK}/?q={LINE}")

    def mail():
        return "".join(path.read_text() for path in home.glob("mail/*"))

    with Celery(broker=url, set_as_current=False, fixups=[]) as sender:
        sender.send_task("dies", [7])
        wait_until(lambda: "A job failed: dies (7)" in mail(), "mail about the lost worker")
        sender.send_task("leaks", [8])
    wait_until(lambda: "ValueError" in (home / "worker.log").read_text(), "the failing task")
    installation.stop(worker)
    installation.stop(redis)
    wait_until(lambda: json.loads(get(web_port, "/readyz")).get("failing") == ["broker"], "the dead broker")

    logs = {name: (home / f"{name}.log").read_text() for name in ("web", "worker", "beat")}
    assert [each for each in (PASSWORD, LINE, LINK) if each in mail() + "".join(logs.values())] == []
    # Celery writes this from its signal handler, past all logging.
    texts = {name: text.replace("\nworker: Warm shutdown (MainProcess)\n", "") for name, text in logs.items()}
    assert [line for text in texts.values() for line in text.splitlines() if not line.startswith("{")] == []
    lines = {name: [json.loads(line) for line in text.splitlines()] for name, text in texts.items()}
    assert all(lines.values())
    assert "/accounts/invitation/[secret]/?[query]" in logs["web"]
    [failed] = [line for line in lines["worker"] if "ValueError" in line.get("traceback", "")]
    assert (failed["task"], failed["ids"]) == ("leaks", [8])


def test_a_command_that_crashes_under_cron_logs_safe_json(installation):
    code = "raise ValueError('-'.join(['215', '555', '01' * 2]))"
    command = installation.start("cron.log", sys.executable, "manage.py", "shell", "--no-imports", "-c", code)
    assert command.wait(120) == 1
    assert json.loads((installation.home / "cron.log").read_text())["traceback"].endswith("ValueError: [number]")
