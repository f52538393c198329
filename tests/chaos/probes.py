"""Inside a worker or the clerk: tells the driver what is running, and halts where the driver has set a trap."""

import os
from collections import Counter
from contextlib import contextmanager
from functools import wraps
from multiprocessing.connection import Client
from pathlib import Path

from django.core.files.storage import Storage
from django.core.mail import EmailMessage
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.utils import CursorWrapper

from tests.chaos.plan import Point

_runs = []


def address():
    return str(Path(os.environ["MEETPOINT_HOME"], "driver.socket"))


class _Run:
    def __init__(self, line):
        self.line, self.trap, self.passed = line, line.recv(), Counter()

    def passes(self, point):
        self.passed[point] += 1
        if self.trap == (point, self.passed[point]):
            self.line.send(("trapped", None))
            self.line.recv()


@contextmanager
def reporting(name, arguments=()):
    with Client(address()) as line:
        line.send((name, arguments, os.getpid()))
        _runs.append(run := _Run(line))
        try:
            yield
        except Exception as error:
            line.send(("failed", error_name(error)))
            raise
        else:
            line.send(("done", run.passed))
        finally:
            _runs.pop()


def error_name(error):
    return f"{type(error).__module__}.{type(error).__name__}"


def _probe(owner, method, *, before=None, after=None):
    plain = getattr(owner, method)

    @wraps(plain)
    def probed(*args, **options):
        if before and _runs:
            _runs[-1].passes(before)
        result = plain(*args, **options)
        if after and _runs:
            _runs[-1].passes(after)
        return result

    setattr(owner, method, probed)


def _reported(name, run):
    @wraps(run)
    def reported(*arguments):
        with reporting(name, arguments):
            return run(*arguments)

    return reported


def install(app):
    _probe(CursorWrapper, "execute", before=Point.QUERY)
    _probe(BaseDatabaseWrapper, "commit", before=Point.COMMIT, after=Point.COMMITTED)
    _probe(Storage, "save", after=Point.FILE)
    _probe(EmailMessage, "send", after=Point.SENT)
    for name, task in app.tasks.items():
        if not name.startswith("celery."):
            task.run = _reported(name, task.run)
