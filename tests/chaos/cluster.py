"""The processes of one run. It signals only those that it started."""

import multiprocessing
import os
import signal
import threading
from contextlib import ExitStack, suppress
from itertools import count
from multiprocessing import forkserver
from pathlib import Path

from tests.support.servers import MailServer, PostgresServer, RedisServer

DATABASE, UNDISTURBED_DATABASE = "chaos", "undisturbed"
_FOREIGN_SETTINGS = ("MEETPOINT_", "CELERY_", "PG", "AWS_", "SECRET_KEY")


class Cluster(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.postgres, self.redis = PostgresServer(folder / "postgres.log"), RedisServer(folder / "redis.log")
        self.mail = MailServer()
        self.workers, self.beats = {}, {}
        self._forks = multiprocessing.get_context("forkserver")
        self._children, self._numbers, self._closed = [], count(1), False
        self._lock = threading.RLock()

    def start_servers(self):
        """Comes before Django is set up, which reads this environment. Nothing of the caller's own is used."""
        for name in [name for name in os.environ if name.startswith(_FOREIGN_SETTINGS)]:
            del os.environ[name]
        os.environ.update(
            DJANGO_SETTINGS_MODULE="tests.chaos.settings",
            MEETPOINT_HOME=str(self.folder),
            DATABASE_URL=self.postgres.url(DATABASE),
            REDIS_URL=self.redis.url,
            EMAIL_URL=f"smtp://127.0.0.1:{self.mail.port}",
            CELERY_SKIP_CHECKS="1",
            C_FORCE_ROOT="1",
            POLARS_MAX_THREADS="2",
        )
        self._forks.set_forkserver_preload(["tests.chaos.warm"])
        forkserver.ensure_running()
        for server in (self.postgres, self.redis, self.mail):
            self.enter_context(server)
        self.callback(self._kill_children)
        self.postgres.execute(f"CREATE DATABASE {DATABASE}")

    def fork(self, role, *arguments, log=""):
        from tests.chaos import roles  # Needs Django.

        with self._lock:
            assert not self._closed, "The run is over."
            arguments = (getattr(roles, role), self.folder / f"{log or role}.log", *arguments)
            self._children.append(process := self._forks.Process(target=roles.play, args=arguments))
            process.start()
            return process

    def is_alive(self, process):
        with self._lock:  # Only one thread can read an exit status.
            return process.is_alive()

    def start_worker(self, name):
        self.workers[name] = self.fork("worker", name, log=f"worker-{name}")

    def start_beat(self):
        schedule = self.folder / f"beat-{next(self._numbers)}"
        self.beats[schedule] = self.fork("beat", schedule)

    def stop_older_beats(self, *, keep):
        for schedule in list(self.beats)[:-keep]:
            self.kill(self.beats.pop(schedule))

    def beats_have_reached(self, moment):
        notes = [Path(f"{schedule}.caught-up") for schedule in list(self.beats)]
        return all(note.exists() and note.read_text() == moment.isoformat() for note in notes)

    def kill_process(self, pid):
        """A pool's process or the clerk."""
        with self._lock, suppress(ProcessLookupError):
            assert os.getpgid(pid) in [each.pid for each in self._children if each.is_alive()], "Not one of ours."
            os.kill(pid, signal.SIGKILL)

    def replace_worker_of(self, pid):
        [name] = [name for name, worker in self.workers.items() if worker.pid == os.getpgid(pid)]
        self.kill(self.workers[name])
        self.start_worker(name)

    def kill(self, process):
        with self._lock:
            if process.is_alive():
                try:
                    os.killpg(process.pid, signal.SIGKILL)
                except ProcessLookupError:  # It has no group of its own yet.
                    process.kill()
            process.join()

    def _kill_children(self):
        with self._lock:
            self._closed = True
            for process in self._children:
                self.kill(process)
