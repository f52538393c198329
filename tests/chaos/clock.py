"""The simulated time, which the driver writes to a file and every other process follows."""

import os
from datetime import datetime
from functools import cache
from pathlib import Path

import time_machine


def _file():
    return Path(os.environ["MEETPOINT_HOME"], "clock")


def set_to(moment):
    draft = _file().with_suffix(".new")
    draft.write_text(moment.isoformat())
    draft.replace(_file())


def read():
    return datetime.fromisoformat(_file().read_text())


@cache
def _traveller():
    return time_machine.travel(0, tick=False).start()


def follow(moment=None, **_):
    """The time stands still between two calls, so a slow machine lives through the same days as a fast one."""
    moment = moment or read()
    _traveller().move_to(moment.timestamp())
    return moment
