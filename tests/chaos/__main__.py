import argparse
import secrets
import shutil
import signal
import sys
import tempfile
import time
from pathlib import Path

import django

from tests.chaos.cluster import Cluster

_STOPPING = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def _options():
    parser = argparse.ArgumentParser("python -m tests.chaos", description="Bill while things break, and compare.")
    parser.add_argument("--seed", type=int, default=secrets.randbelow(10_000), help="for the story and the faults")
    parser.add_argument("--faults", type=int, default=210)
    parser.add_argument("--months", type=int, default=4, choices=range(1, 25), metavar="1..24")
    parser.add_argument("--accounts", type=int, default=6, choices=range(2, 7), metavar="2..6")
    return vars(parser.parse_args())


def _interrupt(*_):
    for each in _STOPPING:  # A second Ctrl-C must not cut the cleaning up short.
        signal.signal(each, signal.SIG_IGN)
    raise KeyboardInterrupt


def main():
    options, started = _options(), time.monotonic()
    for each in _STOPPING:
        signal.signal(each, _interrupt)
    folder, keep_logs = Path(tempfile.mkdtemp(prefix="meetpoint-chaos-")), True
    print(f"Seed {options['seed']}, in {folder}", flush=True)
    try:
        with Cluster(folder) as cluster:
            cluster.start_servers()
            django.setup()
            from tests.chaos.run import run

            problems = run(cluster, **options)
        keep_logs = bool(problems)
    except KeyboardInterrupt:
        keep_logs = False
        return "Interrupted."
    finally:
        if keep_logs:
            print(f"The logs are kept in {folder}", flush=True)
        else:
            shutil.rmtree(folder)
    if problems:
        return "\n".join(["FAILED", *problems])
    print("The bills equal the undisturbed run's, verify passes, and every invoice has its PDF and its mail.")
    print(f"Passed in {time.monotonic() - started:.0f} s.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
