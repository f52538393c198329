"""What Meetpoint is compared with: the least that two other designs must do with the same file."""

import sys
from pathlib import Path


def bare_polars(calls_file: str, folder: str) -> None:
    """Parses, writes Parquet, checks for duplicates and sums. It streams, which is Polars at its fastest."""
    import polars as pl

    stored = Path(folder) / "bare.parquet"
    text = dict.fromkeys(("calling_number", "called_number", "cic", "lrn"), pl.String)
    start = pl.col("start_time").str.to_datetime("%Y-%m-%dT%H:%M:%S")
    pl.scan_csv(calls_file, schema_overrides=text).with_columns(start).sink_parquet(stored)
    calls = pl.scan_parquet(stored)
    groups = calls.group_by("cic", "end_office", pl.col("start_time").dt.date(), "direction", "route")
    groups.agg(pl.len(), pl.col("duration_seconds").sum()).collect()
    print(calls.select("end_office", "record_id", "start_time").unique().select(pl.len()).collect().item())


def postgres_copy(calls_file: str, database_url: str) -> None:
    """COPY into a uniquely indexed table, and GROUP BY. COPY cannot skip a duplicate, so the file must have none."""
    import psycopg

    with psycopg.connect(database_url) as database, database.cursor() as cursor, Path(calls_file).open("rb") as file:
        cursor.execute(
            "CREATE TABLE calls (record_id text, start_time timestamp, duration_seconds numeric, direction text,"
            " calling_number text, called_number text, cic text, end_office text, route text, lrn text,"
            " UNIQUE (end_office, record_id, start_time))"
        )
        with cursor.copy("COPY calls FROM STDIN (FORMAT csv, HEADER)") as copy:
            while block := file.read(2**20):
                copy.write(block)
        cursor.execute(
            "SELECT count(*), sum(duration_seconds) FROM calls"
            " GROUP BY cic, end_office, start_time::date, direction, route"
        )
        print(sum(calls for calls, _ in cursor))


if __name__ == "__main__":
    {"polars": bare_polars, "postgres": postgres_copy}[sys.argv[1]](*sys.argv[2:])
