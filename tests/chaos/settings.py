"""The product's settings, with its own schedule. Only waits in real time are shortened."""

from collections import defaultdict

from portal.settings import *  # noqa: F403
from portal.settings import CELERY_BROKER_TRANSPORT_OPTIONS

CELERY_BROKER_TRANSPORT_OPTIONS |= {"unacked_restore_interval": 1, "unacked_restore_throttle": 1}
CELERY_BEAT_MAX_LOOP_INTERVAL = 0.1
CELERY_WORKER_PROC_ALIVE_TIMEOUT = 60


class _NoMigrations(defaultdict):
    def __contains__(self, app):
        return True


MIGRATION_MODULES = _NoMigrations(type(None))
