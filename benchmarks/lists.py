"""Each portal and API list beside the login page, over HTTP, as a carrier with 100 of 1,000 accounts sees them."""

import json
import os
import socket
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from statistics import median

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


def compared(port: int, plan: Mapping[str, Mapping[str, str]], requests: int) -> Iterator[Result]:
    """Medians. The login page comes first in the plan, and is fetched just before each list, to share its luck."""
    login, *lists = plan
    bodies = {address: fetched(port, address, plan[address])[1] for address in plan}
    ours, logins = defaultdict(list), defaultdict(list)
    for _ in range(requests):
        for address in lists:
            logins[address].append(fetched(port, login, {})[0])
            ours[address].append(fetched(port, address, plan[address])[0])
    for address in lists:
        empty = ", empty" if bodies[address].startswith(b'{"count":0,') else ""
        name = f"`{address}`{empty} / the login page"
        yield Result.ratio(name, median(ours[address]), median(logins[address]), GOAL, " ms")


def lists(folder: Path, server_url: str, _records: int, rounds: int) -> Iterator[Result]:
    with database_on(server_url) as database_url:
        persistent = f"{database_url}{'&' if '?' in database_url else '?'}conn_max_age=600"
        env, plan = {"MEETPOINT_HOME": str(folder), "DATABASE_URL": persistent}, folder / "lists.json"
        run("list_setup", plan, env=env)
        with served(env) as port:
            yield from compared(port, json.loads(plan.read_text()), rounds * REQUESTS_IN_A_ROUND)
