"""Times a process, and makes throw-away installations for it to work in."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    """The peak resident memory of its largest process."""
    figures: list[float]
    """What it printed."""


def run(module: str, *arguments: object, env: dict[str, str] | None = None) -> Run:
    command = [sys.executable, "-m", f"benchmarks.{module}", *map(str, arguments)]
    inherited = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
    os.sync()  # So that it does not pay for the writes of the run before.
    started = time.perf_counter()
    with subprocess.Popen(command, env=inherited | (env or {}), stdout=subprocess.PIPE, text=True) as process:
        printed = "".join(process.stdout or ())
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{' '.join(command)} failed.")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(time.perf_counter() - started, megabytes, [float(figure) for figure in printed.split()])


@contextmanager
def database_on(server_url: str, like: str = "") -> Iterator[str]:
    name, template = f"meetpoint_bench_{uuid4().hex}", urlsplit(like).path.lstrip("/") or "template0"
    with psycopg.connect(server_url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        try:
            yield urlsplit(server_url)._replace(path=f"/{name}").geturl()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@dataclass(frozen=True)
class Installation:
    home: Path
    server_url: str = ""
    database_url: str = ""

    def step(self, name: str, *arguments: object) -> Run:
        return run("step", name, *arguments, env={"MEETPOINT_HOME": str(self.home), "DATABASE_URL": self.database_url})

    @contextmanager
    def copy(self) -> Iterator["Installation"]:
        with _blank(self.home.parent, self.server_url, self.database_url) as copied:
            shutil.copytree(self.home, copied.home, dirs_exist_ok=True)
            yield copied


@contextmanager
def installed(folder: Path, server_url: str = "", step: str = "install") -> Iterator[Installation]:
    """With its offices and accounts. On SQLite unless a PostgreSQL server is given."""
    with _blank(folder, server_url) as installation:
        installation.step(step)
        yield installation


@contextmanager
def _blank(folder: Path, server_url: str, like: str = "") -> Iterator[Installation]:
    with TemporaryDirectory(dir=folder) as home:
        if not server_url:
            yield Installation(Path(home))
            return
        with database_on(server_url, like) as database_url:
            yield Installation(Path(home), server_url, database_url)
