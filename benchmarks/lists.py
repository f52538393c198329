"""Each portal and API list beside the login page, over HTTP, as a carrier with 100 of 1,000 accounts sees them."""

import json
import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from typing import Any

import psycopg

from benchmarks.measuring import database_on, run
from benchmarks.results import Result

GOAL = 3
REQUESTS_IN_A_ROUND = 15


@contextmanager
def served(env: Mapping[str, str]) -> Iterator[int]:
    """One gunicorn worker. Yields its port."""
    inherited = {name: value for name, value in os.environ.items() if name != "REDIS_URL"}
    with socket.create_server(("127.0.0.1", 0)) as listener:
        command = [sys.executable, "-m", "gunicorn", "portal.wsgi", f"--bind=fd://{listener.fileno()}"]
        options = ["--log-level=warning", "--timeout=120"]
        with subprocess.Popen([*command, *options], env=inherited | dict(env), pass_fds=[listener.fileno()]) as server:
            try:
                yield listener.getsockname()[1]
            finally:
                server.terminate()


def fetched(port: int, address: str, headers: Mapping[str, str]) -> tuple[float, bytes]:
    """Its milliseconds, and its body."""
    with closing(HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
        started = time.perf_counter()
        connection.request("GET", address, headers=headers)
        response = connection.getresponse()
        body = response.read()
        milliseconds = (time.perf_counter() - started) * 1000
    if response.status != 200:
        raise RuntimeError(f"{address} answered {response.status}.")
    return milliseconds, body


def compared(port: int, plan: Mapping[str, Any], database: psycopg.Connection[Any], requests: int) -> Iterator[Result]:
    """Medians. The login page is fetched just before each list, to share its luck.

    Each list is timed as it usually is, with every other carrier's records changed since the last request, and again
    as the first request after a change to the carrier's own, when nothing that was worked out for it can be used.
    """
    login, tenants = plan["login"], plan["tenants"]
    for address, headers in plan["lists"].items():
        empty = ", empty" if fetched(port, address, headers)[1].startswith(b'{"count":0,') else ""
        logins, usual, first = list[float](), list[float](), list[float]()
        for _ in range(requests):
            for times, whose in ((first, "id = ANY(%s)"), (usual, "id <> ALL(%s)")):
                database.execute(f"UPDATE accounts_carrier SET name = name WHERE {whose}", [tenants])
                logins.append(fetched(port, login, {})[0])
                times.append(fetched(port, address, headers)[0])
        result = Result.ratio(f"`{address}`{empty} / the login page", median(usual), median(logins), GOAL, " ms")
        yield replace(result, detail=f"{result.detail}; {median(first) / median(logins):.1f}× just after a change")


def lists(folder: Path, server_url: str, _records: int, rounds: int) -> Iterator[Result]:
    with database_on(server_url) as database_url:
        persistent = f"{database_url}{'&' if '?' in database_url else '?'}conn_max_age=600"
        env, plan = {"MEETPOINT_HOME": str(folder), "DATABASE_URL": persistent}, folder / "lists.json"
        run("list_setup", plan, env=env)
        with served(env) as port, psycopg.connect(database_url, autocommit=True) as database:
            yield from compared(port, json.loads(plan.read_text()), database, rounds * REQUESTS_IN_A_ROUND)
