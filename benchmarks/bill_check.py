"""A bill of a million calls, checked against a carrier's file in which some are missing, longer or extra."""

import os
import sys
import time
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from statistics import median

import django
import polars as pl

from benchmarks import traffic
from benchmarks.measuring import installed, run
from benchmarks.results import Result

ONE_OF_EACH_IN = 100
_STATE, _FIRST_DAY, _DAYS = "CT", date(2026, 8, 1), 31


def bill_check(folder: Path, server_url: str, records: int, rounds: int) -> Iterator[Result]:
    """A tenth of the month's records are on the one bill."""
    count = records // 10
    ours, theirs = _write_files(folder, count)
    with installed(folder, server_url) as installation:
        installation.step("import_and_bill", ours, 1)
        env = {"MEETPOINT_HOME": str(installation.home), "DATABASE_URL": installation.database_url}
        runs = [run("bill_check", theirs, env=env) for _ in range(rounds)]
    planted = len(range(0, count, ONE_OF_EACH_IN))
    if wrong := [each.figures[2:] for each in runs if each.figures[2:] != [planted] * 3]:
        raise RuntimeError(f"{planted:,} differences of each kind were planted, and the check found {wrong[0]}.")
    seconds, processor = (median(each.figures[place] for each in runs) for place in (0, 1))
    detail = f"{processor:.0f} s of processor time, {max(each.megabytes for each in runs):,.0f} MB"
    yield Result(f"Bill check, {count:,} calls a side", seconds, 60, " s", detail)


def _write_files(folder: Path, count: int) -> tuple[Path, Path]:
    ours = traffic.write_csv(folder / "ours.csv", count, _FIRST_DAY, _DAYS, duplicates=False)
    offices = pl.Series([clli for clli, state in traffic.OFFICES if state.code == _STATE])
    row = pl.int_range(pl.len())
    calls = pl.read_csv(ours, infer_schema=False).with_columns(
        cic=pl.lit(traffic.cic(0)), end_office=pl.lit(offices).gather(row % len(offices))
    )
    calls.write_csv(ours)
    seconds, planted = pl.col("duration_seconds").cast(pl.Float64), row % ONE_OF_EACH_IN
    theirs = calls.select(
        ANI="calling_number",
        DNIS="called_number",
        Start=pl.col("start_time").str.to_datetime() + pl.duration(seconds=row % 3),
        Duration=(seconds + 30 * (planted == 1)).round(1),
    )
    extra = theirs.filter(planted == 2).with_columns(DNIS=pl.lit("9075550100"))
    pl.concat([theirs.filter(planted != 0), extra]).write_csv(
        folder / "theirs.csv", datetime_format="%Y-%m-%d %H:%M:%S"
    )
    return ours, folder / "theirs.csv"


def _check(path: Path) -> None:
    """Prints its own seconds, its processor time and what it found. The job runs inline."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
    django.setup()
    from django.core.files import File
    from django.utils import timezone

    from billing.crosscheck.services import start_check
    from billing.invoices.models import Invoice

    started, used = time.perf_counter(), time.process_time()
    with path.open("rb") as file:
        check = start_check(invoice=Invoice.objects.get(), file=File(file, path.name), now=timezone.now())
    check.refresh_from_db()
    found = (check.counts[kind] for kind in ("only_ours", "only_theirs", "different_length"))
    print(time.perf_counter() - started, time.process_time() - used, *found)


if __name__ == "__main__":
    _check(Path(sys.argv[1]))
