"""Takes a consistent copy of the database without stopping its writers, and loads one."""

import os
import sqlite3
import subprocess
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from django.db import connection, transaction
from psycopg.conninfo import make_conninfo

from billing.common.refusals import RefusedError
from portal.operations.stored_files import named_files

_DRIVERS_OWN_OPTIONS = ("context", "cursor_factory", "prepare_threshold")


@dataclass(frozen=True)
class Snapshot:
    files: set[str]
    migrations: list[tuple[str, str]]


def take_snapshot(path: Path) -> Snapshot:
    """What it returns was read from the very state that it wrote."""
    path.unlink(missing_ok=True)
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM INTO %s", [str(path)])
        with closing(sqlite3.connect(path)) as copy:
            return _described(copy.cursor())
    with transaction.atomic(durable=True), connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
        cursor.execute("SELECT pg_export_snapshot()")
        snapshot = f"--snapshot={cursor.fetchone()[0]}"
        _run("pg_dump", snapshot, "--format=custom", "--compress=0", "--exclude-schema=replay_*", f"--file={path}")
        return _described(cursor)


def _described(cursor: Any) -> Snapshot:
    files = named_files(cursor)
    cursor.execute("SELECT app, name FROM django_migrations ORDER BY id")
    return Snapshot(files, [(app, name) for app, name in cursor.fetchall()])


def load_snapshot(path: Path) -> None:
    """Into an empty database, whole or not at all."""
    if connection.vendor == "postgresql":
        _run("pg_restore", "--single-transaction", "--no-owner", "--no-privileges", "--no-comments", str(path))
        return
    connection.ensure_connection()
    try:
        with closing(sqlite3.connect(path)) as copy:
            copy.backup(connection.connection)
    except sqlite3.Error as error:
        raise RefusedError(f"The backup's database cannot be loaded: {error}.") from error
    connection.close()


def _run(tool: str, *arguments: str) -> None:
    """Passwords go in the environment, because every user of the machine can read a command line."""
    parameters = {
        name: value for name, value in connection.get_connection_params().items() if name not in _DRIVERS_OWN_OPTIONS
    }
    password = parameters.pop("password", "")
    if parameters.pop("sslpassword", ""):
        raise RefusedError(f"{tool} cannot be given sslpassword safely. Put it in a connection service file.")
    command = [tool, "--no-password", f"--dbname={make_conninfo(**parameters)}", *arguments]
    environment = {**os.environ, **({"PGPASSWORD": password} if password else {})}
    try:
        done = subprocess.run(command, env=environment, capture_output=True, text=True, errors="replace")
    except FileNotFoundError:
        raise RefusedError(f"{tool} is not installed. Install PostgreSQL's client, as new as the server.") from None
    if done.returncode:
        raise RefusedError(f"{tool} failed: {done.stderr.strip()}")
