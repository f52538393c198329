"""Which faults a seed stands for."""

from dataclasses import dataclass
from enum import StrEnum
from itertools import cycle, islice


class Kind(StrEnum):
    PROCESS = "process killed"
    WORKER = "whole worker killed"
    BROKER = "broker restarted"
    DATABASE = "database restarted"
    TWICE = "task delivered twice"
    BEATS = "second beat started"
    MAIL = "mail server down"


class Point(StrEnum):
    QUERY = "before a query"
    COMMIT = "before a commit"
    COMMITTED = "after a commit"
    FILE = "after storing a file"
    SENT = "after sending mail"
    ANYWHERE = "at a random moment"


CLERK, ANY_SWEEP = "clerk", "sweep"

_EVERYWHERE = (Point.QUERY, Point.QUERY, Point.ANYWHERE)
_IN_TRANSACTIONS = (*_EVERYWHERE, Point.COMMIT, Point.COMMITTED)
POINTS = {
    "bill_account": _IN_TRANSACTIONS,
    "import_upload": (*_IN_TRANSACTIONS, Point.FILE),
    "render_pdf": (*_IN_TRANSACTIONS, Point.FILE),
    "deliver_notice": (*_EVERYWHERE, Point.SENT, Point.SENT),
    "refresh_accruals": _IN_TRANSACTIONS,
    "sweep_inbox": (Point.FILE,),
    CLERK: (*_IN_TRANSACTIONS, Point.COMMITTED),
    ANY_SWEEP: (Point.QUERY,),
}
_MIX = (*Kind, Kind.PROCESS, Kind.DATABASE, Kind.PROCESS, Kind.TWICE, *[Kind.PROCESS] * 4, Kind.WORKER, Kind.TWICE)
_SPARE_THE_CLERK = (Kind.WORKER, Kind.TWICE, Kind.BEATS, Kind.MAIL)


@dataclass
class Fault:
    kind: Kind
    target: str
    """A task's name, any sweep, or the clerk."""

    def aims_at(self, name):
        return name == self.target or (self.target == ANY_SWEEP and name.startswith(ANY_SWEEP))


def faults_by_day(count, days, random):
    """Every kind comes up in the first few. Each is aimed at work that its day will have.

    One that misses waits for the next such work, so the last day is left free for those.
    """
    chances = [(day.date, target) for day in days[:-1] for target in day.work]
    planned = {day.date: [] for day in days}
    for kind in islice(cycle(_MIX), count):
        date, target = random.choice([each for each in chances if _can_hit(kind, each[1])])
        planned[date].append(Fault(kind, target))
    for faults in planned.values():
        random.shuffle(faults)
    return planned


def _can_hit(kind, target):
    if kind == Kind.MAIL:
        return target == "bill_account"  # Whose mail then finds the server down.
    return target != CLERK or kind not in _SPARE_THE_CLERK
