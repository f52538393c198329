"""The product as an operator runs it: its own folder, database and processes."""

import os
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg
from django.db import connection

ROOT = Path(__file__).parents[2]
SCENARIOS = ROOT / "tests" / "scenarios"


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


def wait_until(condition, what, seconds=120, pause=0.2):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(pause)
    return result


def in_another_process(code, *, home):
    """On the test's own database, whose changes must be committed. Returns what it prints."""
    name = connection.settings_dict["NAME"]
    url = f"sqlite:///{name}"
    if connection.vendor == "postgresql":
        url = urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{name}").geturl()
    env = os.environ | {"MEETPOINT_HOME": str(home), "DATABASE_URL": url, "DJANGO_SETTINGS_MODULE": "portal.settings"}
    command = [sys.executable, ROOT / "manage.py", "shell", "--no-imports", "-c", code]
    done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout


class Installation:
    """On PostgreSQL when the suite is."""

    def __init__(self, home, *, sqlite=False):
        self.home = home
        self.env = os.environ | {"MEETPOINT_HOME": str(home), "DJANGO_SETTINGS_MODULE": "portal.settings"}
        self._server_url = "" if sqlite else os.environ.get("DATABASE_URL", "")
        self._database = f"test_meetpoint_{uuid4().hex}" if self._server_url.startswith("postgres") else None
        self._processes = []

    def __enter__(self):
        self.home.mkdir()
        self.env.pop("DATABASE_URL", None)
        if self._database:
            self._on_server(f"CREATE DATABASE {self._database}")
            self.env["DATABASE_URL"] = urlsplit(self._server_url)._replace(path=f"/{self._database}").geturl()
        return self

    def __exit__(self, *_):
        for process in reversed(self._processes):
            self.stop(process)
        if self._database:
            self._on_server(f"DROP DATABASE {self._database} WITH (FORCE)")

    def _on_server(self, statement):
        with psycopg.connect(self._server_url, autocommit=True) as connection:
            connection.execute(statement)

    def manage(self, *arguments, status=0):
        command = [sys.executable, ROOT / "manage.py", *map(str, arguments)]
        done = subprocess.run(command, env=self.env, capture_output=True, text=True, timeout=300)
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr, done.stderr
        return done

    def start(self, log_name, *command):
        with (self.home / log_name).open("w") as log:
            process = subprocess.Popen(list(map(str, command)), env=self.env, cwd=ROOT, stdout=log, stderr=log)
        self._processes.append(process)
        return process

    def stop(self, process):
        process.terminate()
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:
            process.kill()
