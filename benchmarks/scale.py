"""A bill run on one Celery worker and on two, and the memory that a long invoice's PDF takes.

`--records` scales both down: ten million stands for 1,000 accounts and 5,000 lines. docs/scaling.md gives the method.
"""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import django

from benchmarks.measuring import Installation, Run, database_on, run
from benchmarks.results import Result

RECORDS_FOR_AN_ACCOUNT, RECORDS_FOR_A_LINE = 10_000, 2_000
MOST_ACCOUNTS, MOST_LINES = 1000, 5000
SPEED_UP = 1.6
SHAPES = {"offices": "usage at many offices", "monthly": "monthly charges", "retail": "retail, many numbers"}


def workers(folder: Path, server_url: str, records: int, rounds: int) -> Iterator[Result]:
    with _with_offices(folder, server_url) as empty:
        yield _workers(empty, min(max(records // RECORDS_FOR_AN_ACCOUNT, 2), MOST_ACCOUNTS), max(rounds // 3, 1))


def long_pdfs(folder: Path, server_url: str, records: int, _rounds: int) -> Iterator[Result]:
    lines = min(max(records // RECORDS_FOR_A_LINE, 2), MOST_LINES)
    # Sharing the cores does not change their memory.
    with _with_offices(folder, server_url) as empty, ThreadPoolExecutor(len(SHAPES)) as threads:
        yield from threads.map(lambda shape: _long_pdf(empty, shape, lines), SHAPES)


@contextmanager
def _with_offices(folder: Path, server_url: str) -> Iterator[Installation]:
    with TemporaryDirectory(dir=folder) as home, database_on(server_url) as database_url:
        _step(empty := Installation(Path(home), server_url, database_url), "install_offices")
        yield empty


def _workers(empty: Installation, accounts: int, rounds: int) -> Result:
    runs: dict[int, list[list[float]]] = {1: [], 2: []}
    with empty.copy() as unbilled:
        _step(unbilled, "install_accounts", unbilled.home, accounts)
        for _ in range(rounds):
            for count, figures in runs.items():
                figures.append(_billed_by(count, unbilled, accounts).figures)
    billed = {(lines, cents) for figures in runs.values() for _, lines, cents in figures}
    if len(billed) > 1:
        raise RuntimeError("The same accounts were billed for different amounts.")
    one, two = (median(seconds for seconds, *_ in figures) for figures in runs.values())
    detail = f"{two:.1f} / {one:.1f} s, or {one / two:.2f}× as fast; {billed.pop()[0] / accounts:.0f} lines a bill"
    return Result(f"{accounts:,} accounts billed by two workers against one", two / one, 1 / SPEED_UP, "×", detail)


def _long_pdf(empty: Installation, shape: str, lines: int) -> Result:
    with empty.copy() as installation:
        _step(installation, "install_long_bill", installation.home, shape, lines)
        done = _step(installation, "render")
    billed, pages = done.figures
    return Result(f"PDF of {billed:,.0f} lines: {SHAPES[shape]}", done.megabytes, 500, " MB", f"{pages:.0f} pages")


def _env(installation: Installation, redis_url: str) -> dict[str, str]:
    return {
        "DJANGO_SETTINGS_MODULE": "benchmarks.scale_settings",
        "MEETPOINT_HOME": str(installation.home),
        "MEETPOINT_S3_URL": "",
        "DATABASE_URL": installation.database_url,
        "REDIS_URL": redis_url,
    }


def _step(installation: Installation, name: str, *arguments: object, redis_url: str = "") -> Run:
    return run("scale", name, *arguments, env=_env(installation, redis_url))


def _billed_by(count: int, unbilled: Installation, accounts: int) -> Run:
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        port = listener.getsockname()[1]
    redis_url = f"redis://127.0.0.1:{port}/0"
    with unbilled.copy() as installation, ExitStack() as processes:
        redis = ["redis-server", "--port", str(port), "--bind", "127.0.0.1", "--save", ""]
        processes.enter_context(_running(redis, installation.home / "redis.log", "Ready to accept", {}))
        for number in range(count):
            worker = [sys.executable, "-m", "celery", "--app", "portal", "worker", "--concurrency", "1"]
            worker += ["--hostname", f"worker-{number}", "--queues", "celery", "--loglevel", "info", "--without-mingle"]
            log = installation.home / f"worker-{number}.log"
            processes.enter_context(_running(worker, log, " ready.", _env(installation, redis_url)))
        return _step(installation, "bill_on_workers", accounts, redis_url=redis_url)


@contextmanager
def _running(command: Sequence[str], log: Path, when_ready: str, env: dict[str, str]) -> Iterator[None]:
    with log.open("w") as file, subprocess.Popen(command, env=os.environ | env, stdout=file, stderr=file) as process:
        try:
            deadline = time.monotonic() + 180
            while when_ready not in log.read_text():
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"{' '.join(command)} did not start:\n{log.read_text()}")
                time.sleep(0.1)
            yield
        finally:
            process.terminate()


if __name__ == "__main__":
    django.setup()
    getattr(import_module("benchmarks.scale_steps"), sys.argv[1])(*sys.argv[2:])
