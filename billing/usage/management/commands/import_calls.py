from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

from billing.common.commands import ProductCommand
from billing.common.refusals import RefusedError
from billing.usage import selectors, services
from billing.usage.models import CallImport, HeldCalls, HoldCause
from billing.usage.selectors import source_named

MOST_ROWS_SHOWN = 20


@contextmanager
def _progress_bar(name: str) -> Iterator[Callable[[int, int], None]]:
    """On a terminal only, so that a log or a pipe gets just the result."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task(name, total=100)
        yield lambda percent, rows: bar.update(task, completed=percent, description=f"{name}: {rows:,} rows")


class Command(ProductCommand):
    help = "Import call files. Each is taken whole or not at all, and importing one again changes nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--source", metavar="NAME", help="the call source, as set up in the admin")

    def handle(self, *args: Any, **options: Any) -> None:
        refused, source = 0, source_named(options["source"]) if options["source"] else None
        for path in options["files"]:
            try:
                with _progress_bar(path.name) as progress:
                    done = services.import_calls(
                        path=path, source=source, now=timezone.now(), by="import_calls", progress=progress
                    )
                self._report(done)
            except RefusedError as refusal:
                refused += 1
                self.stderr.write(f"{path}: {refusal}")
        if refused:
            raise CommandError(f"{refused} of {len(options['files'])} files refused. Nothing of theirs was imported.")

    def _report(self, done: CallImport) -> None:
        self.stdout.write(f"{done.name}: {done.outcome}")
        for note in done.message.splitlines():
            self.stdout.write(f"  {note}")
        if done.not_access:
            self.stdout.write(f"  {done.not_access} of the rejected rows are not access traffic.")
        for held in HeldCalls.objects.filter(batch__call_import=done)[:MOST_ROWS_SHOWN]:
            self.stdout.write(f"  held: {held} ({HoldCause(held.cause).label.lower()})")
        for line, reason in islice(selectors.rejections(done), MOST_ROWS_SHOWN):
            self.stdout.write(f"  line {line}: {reason}")
        if done.rejected > MOST_ROWS_SHOWN:
            self.stdout.write(f"  All {done.rejected} rejected rows download from import {done.pk} in the admin.")
