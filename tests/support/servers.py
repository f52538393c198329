"""Servers of a test's own, on loopback and on private ports, which it may stop and start again."""

import os
import random
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import suppress
from email import message_from_bytes, policy
from pathlib import Path

import psycopg
import redis
from aiosmtpd.controller import Controller

from tests.support.installation import wait_until


def lasting_port():
    """Below those that the system hands to clients, one of which could take it while its server is down."""
    while True:
        with socket.socket() as listener, suppress(OSError):
            listener.bind(("127.0.0.1", random.SystemRandom().randrange(20_000, 32_000)))
            return listener.getsockname()[1]


class _Server:
    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.stop()


class _Program(_Server):
    """It has a password, so that nobody else can use it and it cannot be mistaken for another."""

    process = None

    def __init__(self, log):
        self.log, self.port, self.password = log, lasting_port(), secrets.token_hex()

    def _run(self, *command, **options):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                list(map(str, command)), stdout=log, stderr=log, start_new_session=True, **options
            )
        wait_until(self._is_up, command[0], pause=0.05)

    def _is_up(self):
        assert self.process.poll() is None, self.log.read_text()
        return self.answers()

    def stop(self):
        if self.process:
            self.process.send_signal(self.stop_signal)
            self.process.wait()


class RedisServer(_Program):
    """Saves nothing, so a restart loses the queue."""

    stop_signal = signal.SIGKILL

    @property
    def url(self):
        return f"redis://:{self.password}@127.0.0.1:{self.port}/0"

    def start(self):
        options = ("--port", self.port, "--bind", "127.0.0.1", "--save", "", "--requirepass", self.password)
        self._run("redis-server", *options, cwd=self.log.parent)

    def answers(self):
        return self.queue_length() is not None

    def queue_length(self):
        with suppress(redis.RedisError), redis.Redis.from_url(self.url, socket_timeout=5) as client:
            return client.llen("celery")
        return None


class PostgresServer(_Program):
    stop_signal = signal.SIGQUIT
    """The immediate mode: no checkpoint, so the next start recovers as from a crash."""
    folder = None

    def url(self, database):
        return f"postgres://meetpoint:{self.password}@127.0.0.1:{self.port}/{database}"

    def start(self):
        if not self.folder:
            self._create()
        # Without fsync a commit still outlives the server, though not the machine.
        settings = ("listen_addresses=127.0.0.1", "unix_socket_directories=", "fsync=off", "jit=off")
        command = (_postgres_program("postgres"), "-D", "data", "-p", self.port)
        self._run(*command, *(f"--{each}" for each in settings), **self._options)

    def _create(self):
        self.folder = Path(tempfile.mkdtemp(prefix="meetpoint-postgres-"))
        self._options = {"cwd": self.folder}
        (self.folder / "password").write_text(self.password)
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            self._options |= {"user": "postgres", "group": "postgres", "extra_groups": []}
            for path in (self.folder, self.folder / "password"):
                shutil.chown(path, "postgres")
        options = ("--username=meetpoint", "--pwfile=password", "--auth=md5", "--encoding=UTF8", "--locale=C")
        command = [_postgres_program("initdb"), "--no-sync", *options, "data"]
        done = subprocess.run(command, capture_output=True, text=True, **self._options)
        assert done.returncode == 0, done.stderr

    def answers(self):
        with suppress(psycopg.OperationalError):
            self.execute("SELECT 1")
            return True
        return False

    def execute(self, statement):
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(statement)

    def __exit__(self, *_):
        self.stop()
        if self.folder:
            shutil.rmtree(self.folder)


def _postgres_program(name):
    # Debian keeps them off the PATH.
    found = shutil.which(name) or max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default=None)
    assert found, f"PostgreSQL's {name} is not installed, or not on the PATH."
    return found


class MailServer(_Server):
    def __init__(self):
        self.port, self.received, self._controller = lasting_port(), [], None
        self.answer = "250 OK"

    def start(self):
        if not self._controller:
            options = {"hostname": "127.0.0.1", "server_hostname": "localhost", "ready_timeout": 60}
            self._controller = Controller(self, port=self.port, **options)
            self._controller.start()

    def stop(self):
        if self._controller:
            self._controller.loop.call_soon_threadsafe(self._hang_up)
            self._controller.stop()
            self._controller = None

    def _hang_up(self):
        for transport in list(self._controller.loop._transports.values()):
            transport.abort()

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if self.answer.startswith("250"):
            self.received.append(message_from_bytes(envelope.content, policy=policy.default))
        return self.answer
