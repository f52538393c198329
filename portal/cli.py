"""The `meetpoint` command, which is also `manage.py` and `python -m portal`."""

import gc
import sys
import tomllib
from contextlib import suppress
from importlib import metadata
from pathlib import Path

import django
from django.core.management import execute_from_command_line


def main(program: str = "") -> None:
    # Celery has just put the current folder first, where somebody's billing.py or csv.py would be imported as ours.
    if sys.path[0] == str(Path.cwd()):
        del sys.path[0]
    if sys.argv[1:] in (["--version"], ["version"]):
        print(f"Meetpoint {version()} (Django {django.get_version()})")
    else:
        gc.set_threshold(20_000)  # Starting and migrating make many objects and little garbage.
        execute_from_command_line([program or sys.argv[0], *sys.argv[1:]])


def version() -> str:
    """A checkout is not installed, and has no metadata."""
    with suppress(FileNotFoundError, KeyError):
        project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
        if project["name"] == "meetpoint":
            return str(project["version"])
    return metadata.version("meetpoint")
