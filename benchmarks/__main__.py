"""Prints the table of docs/performance.md. A missed goal is reported, and is not a failure."""

import os
import sys
from argparse import ArgumentParser
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import bill_check, calls, lists, scale

BENCHMARKS = {
    "month": calls.a_month,
    "growth": calls.growth,
    "history": calls.history,
    "retail": calls.retail,
    "workers": scale.workers,
    "pdf": scale.long_pdfs,
    "lists": lists.lists,
    "bill_check": bill_check.bill_check,
}


def main() -> None:
    parser = ArgumentParser(prog="make bench ARGS=", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=BENCHMARKS, default=list(BENCHMARKS))
    parser.add_argument("--records", type=int, default=10_000_000, help="in a month")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    server_url = os.environ.get("DATABASE_URL", "")
    if not server_url.startswith("postgres"):
        parser.error("Set DATABASE_URL to a PostgreSQL server on which you may create databases.")
    print("| Measure | Figure | From | Goal, at most |\n|---|---|---|---|", flush=True)
    for name in options.only:
        # A process starts with its parent's peak of memory, so one benchmark must not be the next one's parent.
        process = get_context("fork").Process(target=report, args=(name, server_url, options.records, options.rounds))
        process.start()
        process.join()
        if process.exitcode:
            sys.exit(f"The benchmark {name} failed.")


def report(name: str, server_url: str, records: int, rounds: int) -> None:
    with TemporaryDirectory(prefix="meetpoint-bench-") as folder:
        for result in BENCHMARKS[name](Path(folder), server_url, records, rounds):
            print(result, flush=True)


main()
