"""Settings for test_real_processes.py: a quick heartbeat, and tasks that fail."""

import os
import signal

from celery import shared_task

from portal.settings import *  # noqa: F403

CELERY_BEAT_SCHEDULE = {"heartbeat": {"task": "portal.operations.tasks.heartbeat", "schedule": 1}}


@shared_task(name="leaks")
def leaks(record_id):
    raise ValueError(f"No line {os.environ['LINE']} at {os.environ['REDIS_URL']}")


@shared_task(name="dies")
def dies(record_id):
    once = HOME / "died"  # noqa: F405
    if not once.exists():
        once.touch()
        os.kill(os.getpid(), signal.SIGKILL)
