from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection

from billing.common.refusals import RefusedError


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
