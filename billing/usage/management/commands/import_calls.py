from argparse import ArgumentParser
from itertools import islice
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from billing.common.commands import ProductCommand
from billing.common.refusals import RefusedError
from billing.usage import selectors, services
from billing.usage.models import CallImport, HeldCalls, HoldCause

MOST_ROWS_SHOWN = 20


class Command(ProductCommand):
    help = "Import call files. Each is taken whole or not at all, and importing one again changes nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        refused = 0
        for path in options["files"]:
            try:
                self._report(services.import_calls(path=path, now=timezone.now(), by="import_calls"))
            except RefusedError as refusal:
                refused += 1
                self.stderr.write(f"{path}: {refusal}")
        if refused:
            raise CommandError(f"{refused} of {len(options['files'])} files refused. Nothing of theirs was imported.")

    def _report(self, done: CallImport) -> None:
        self.stdout.write(
            f"{done.name}: {done.read} read, {done.accepted} accepted ({done.held} held), "
            f"{done.duplicate} duplicate, {done.rejected} rejected"
        )
        if done.message:
            self.stdout.write(f"  {done.message}")
        for held in HeldCalls.objects.filter(batch__call_import=done)[:MOST_ROWS_SHOWN]:
            self.stdout.write(f"  held: {held} ({HoldCause(held.cause).label.lower()})")
        for line, reason in islice(selectors.rejections(done), MOST_ROWS_SHOWN):
            self.stdout.write(f"  line {line}: {reason}")
        if done.rejected > MOST_ROWS_SHOWN:
            self.stdout.write(f"  All {done.rejected} rejected rows download from import {done.pk} in the admin.")
