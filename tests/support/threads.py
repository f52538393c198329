from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Event

from django.db import connection, transaction

from billing.common.refusals import RefusedError
from tests.support.installation import wait_until


def at_once(*jobs):
    """Starts the jobs together, each on its own connection. A refusal is returned, not raised."""
    start = Barrier(len(jobs))

    def run(job):
        start.wait()
        try:
            return job()
        except RefusedError as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


def while_held(first, second):
    """Runs `first` in a transaction that commits only once `second`, in another thread, has run into its locks."""
    started = Event()

    def note_start(execute, *query):
        started.set()
        return execute(*query)

    def run_second():
        try:
            with connection.execute_wrapper(note_start):
                return second()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        with transaction.atomic():
            outcome = first()
            later = pool.submit(run_second)
            wait_until(lambda: later.done() or (started.is_set() and _holds_up_another()), "the race", pause=0.01)
        return outcome, later.result()


def _holds_up_another():
    if connection.vendor == "sqlite":
        return True  # Its one lock holds up every writer.
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))")
        return cursor.fetchone()
