"""Hears from every task as it starts, sets a trap in some, and strikes while they are caught in it."""

import threading
import time
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Listener

from portal.celery import app
from tests.chaos import probes
from tests.chaos.plan import ANY_SWEEP, POINTS, Kind, Point

SECONDS_DOWN = 0.3
"""Long enough for the task that was caught to run into the server's absence."""


@dataclass
class Strike:
    kind: Kind
    target: str
    point: Point
    cut_short: bool = False
    """The task died or failed, and did not merely live through it."""


class Saboteur:
    def __init__(self, cluster, random):
        self._cluster, self._random = cluster, random
        self.waiting, self.strikes, self.crashes = [], [], []
        self.runs, self.errors, self.succeeded = Counter(), Counter(), set()
        self.messages_lost = 0
        self.running, self.last_heard = set(), time.monotonic()
        self._longest = defaultdict(lambda: Counter({Point.QUERY: 3, Point.ANYWHERE: 0.05}))
        self._choosing, self.striking = threading.Lock(), threading.Lock()
        self._listener = Listener(probes.address(), backlog=16)
        threading.Thread(target=self._listen, daemon=True).start()

    def close(self):
        self.striking.acquire()  # For good, so that nothing is started again while all is being stopped.
        self._listener.close()

    def _listen(self):
        with suppress(OSError):
            while True:
                self.running.add(line := self._listener.accept())
                threading.Thread(target=self._attend, args=[line], daemon=True).start()

    def _attend(self, line):
        try:
            with line, suppress(EOFError, ConnectionError):
                self._follow(line, *line.recv())
        except BaseException as error:
            self.crashes.append(error)
        finally:
            self.last_heard = time.monotonic()
            self.running.discard(line)

    def _follow(self, line, task, arguments, pid):
        name, started, strike = task.rpartition(".")[2], time.monotonic(), None
        fault, point, place = self._choose(name)
        try:
            line.send((point, place))
            caught = point == Point.ANYWHERE and not line.poll(place)
            news, detail = ("trapped", None) if caught else line.recv()
            if news == "trapped":
                with self.striking:
                    # A task that is not halted may have ended while another fault was being dealt.
                    if not line.poll():
                        self.strikes.append(strike := Strike(fault.kind, fault.target, point, cut_short=True))
                        self._strike(fault.kind, task, arguments, pid, release=lambda: caught or _release(line))
                news, detail = line.recv()
        finally:
            if fault and not strike:
                self.waiting.append(fault)
        if news == "failed":
            self.errors[detail] += 1
            return
        self.succeeded.add(task)
        if strike:
            strike.cut_short = False
        else:
            self._longest[name] |= detail + Counter({Point.ANYWHERE: min(time.monotonic() - started, 1)})

    def _choose(self, name):
        with self._choosing:
            self.runs[name] += 1
            fault = next((each for each in self.waiting if each.aims_at(name)), None)
            # Otherwise always the first sweep of the schedule would be hit.
            if not fault or (fault.target == ANY_SWEEP and self._random.random() < 0.7):
                return None, None, None
            self.waiting.remove(fault)
            point = self._random.choice(POINTS[fault.target])
            longest = self._longest[name][point]
            if point == Point.ANYWHERE:
                return fault, point, self._random.uniform(0, longest / 2)
            return fault, point, self._random.randint(1, max(longest, 1))

    def _strike(self, kind, task, arguments, pid, release):
        cluster = self._cluster
        match kind:
            case Kind.PROCESS:
                cluster.kill_process(pid)
            case Kind.WORKER:
                cluster.replace_worker_of(pid)
            case Kind.BROKER | Kind.DATABASE:
                server = cluster.redis if kind == Kind.BROKER else cluster.postgres
                self.messages_lost += cluster.redis.queue_length() if kind == Kind.BROKER else 0
                server.stop()
                release()
                time.sleep(SECONDS_DOWN)
                server.start()
            case Kind.TWICE:
                app.send_task(task, arguments)
                time.sleep(SECONDS_DOWN)  # For the other worker to start on it.
                release()
            case Kind.BEATS:
                cluster.stop_older_beats(keep=1)
                cluster.start_beat()
                release()
            case Kind.MAIL:
                cluster.mail.stop()  # Until the driver next moves the clock.
                release()


def _release(line):
    with suppress(ConnectionError):
        line.send("go on")
