"""From a month's call file to issued bills, beside the baselines. docs/performance.md gives the method."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from pathlib import Path
from statistics import median

from benchmarks import traffic
from benchmarks.measuring import Installation, Run, database_on, installed, run
from benchmarks.results import Result

AUGUST, DAYS = date(2026, 8, 1), 31
WORKERS = 2


def _billed(empty: Installation, calls_file: Path, records: int) -> Run:
    with empty.copy() as installation:
        done = installation.step("import_and_bill", calls_file, WORKERS if empty.server_url else 1)
    if done.figures[0] != records - records // traffic.ONE_DUPLICATE_IN:
        raise RuntimeError(f"{done.figures[0]:,.0f} calls of {calls_file.name} were billed.")
    return done


def _in_turn(rounds: int, **contenders: Callable[[], Run]) -> dict[str, Run]:
    """Medians. Taking turns spreads a slow spell of the machine over all of them."""
    runs = defaultdict(list)
    for _ in range(rounds):
        for name, contender in contenders.items():
            runs[name].append(contender())
    return {
        name: Run(median(run.seconds for run in each), max(run.megabytes for run in each), each[0].figures)
        for name, each in runs.items()
    }


def a_month(folder: Path, server_url: str, records: int, rounds: int) -> Iterator[Result]:
    csv = traffic.write_csv(folder / "month.csv", records, AUGUST, DAYS)
    emi = traffic.write_emi(folder / "month.emi", records, AUGUST, DAYS)
    distinct = traffic.write_csv(folder / "distinct.csv", records, AUGUST, DAYS, duplicates=False)

    def copied() -> Run:
        with database_on(server_url) as database_url:
            return run("baselines", "postgres", distinct, database_url)

    with installed(folder, server_url) as on_postgres, installed(folder) as on_sqlite:
        took = _in_turn(
            rounds,
            polars=lambda: run("baselines", "polars", csv, folder),
            postgres=lambda: _billed(on_postgres, csv, records),
            emi=lambda: _billed(on_postgres, emi, records),
            sqlite=lambda: _billed(on_sqlite, csv, records),
            copy=copied,
        )
        with on_postgres.copy() as installation:
            installation.step("import_and_bill", csv, WORKERS)
            first_call, last_call = installation.step("download").figures
    if len({took[name].figures[1] for name in ("postgres", "emi", "sqlite")}) > 1:
        raise RuntimeError("The same calls were billed for different amounts.")
    for name, label in (("postgres", f"PostgreSQL, {WORKERS} workers"), ("sqlite", "SQLite, 1 worker")):
        yield Result.ratio(f"To bills ({label}) against bare Polars", took[name].seconds, took["polars"].seconds, 2)
        yield Result.ratio(f"To bills ({label}) against COPY", took[name].seconds, took["copy"].seconds, 1 / 3)
    yield Result.ratio("EMI against CSV", took["emi"].seconds, took["postgres"].seconds, 1.5)
    yield Result("Peak memory", max(took[name].megabytes for name in ("postgres", "emi", "sqlite")), 2000, " MB")
    yield Result("A line's first call downloads after", first_call, 2, " s", f"its last after {last_call:.2f} s")


def growth(folder: Path, server_url: str, records: int, rounds: int) -> Iterator[Result]:
    few, many = records * 3 // 10, records * 3
    small, large = (traffic.write_csv(folder / f"{count}.csv", count, AUGUST, DAYS) for count in (few, many))
    with installed(folder, server_url) as empty:
        took = _in_turn(rounds, small=lambda: _billed(empty, small, few), large=lambda: _billed(empty, large, many))
    sizes = f"{many:,} records against {few:,}"
    yield Result.ratio(f"Time of {sizes}", took["large"].seconds, took["small"].seconds, 12)
    yield Result.ratio(f"Memory of {sizes}", took["large"].megabytes, took["small"].megabytes, 1.5, " MB")


def history(folder: Path, server_url: str, records: int, rounds: int) -> Iterator[Result]:
    """The year has a tenth of the calls, but nearly all the totals and files, of a full one. Its last day is full."""
    a_day = records // DAYS
    year = traffic.write_csv(folder / "year.csv", a_day * 364 // 10, date(2025, 8, 31), 364)
    yesterday, today = (traffic.write_csv(folder / f"{day}.csv", a_day, date(2026, 8, day), 1) for day in (30, 31))

    def imported(into: Installation) -> Run:
        with into.copy() as installation:
            done = installation.step("import_only", today)
        return Run(done.figures[0], done.megabytes, [])

    with installed(folder, server_url) as empty, empty.copy() as full:
        full.step("import_only", year)
        full.step("import_only", yesterday)
        took = _in_turn(2 * rounds + 1, empty=lambda: imported(empty), full=lambda: imported(full))
    yield Result.ratio("A day's import after a year, against none", took["full"].seconds, took["empty"].seconds, 1.2)


def retail(folder: Path, server_url: str, records: int, rounds: int) -> Iterator[Result]:
    count = records // 10
    access_file = traffic.write_csv(folder / "access.csv", count, AUGUST, DAYS)
    retail_file = traffic.write_retail_csv(folder / "retail.csv", count, AUGUST, DAYS)
    with installed(folder, server_url) as carriers, installed(folder, server_url, "install_retail") as businesses:
        took = _in_turn(
            rounds,
            access=lambda: _billed(carriers, access_file, count),
            retail=lambda: _billed(businesses, retail_file, count),
        )
    name = f"{count:,} retail calls to bills, against access records"
    yield Result.ratio(name, took["retail"].seconds, took["access"].seconds, 3)
