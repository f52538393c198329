from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.utils import timezone

from billing.common.commands import ProductCommand
from billing.common.steps import counted
from portal.operations.retention.purge import purge
from portal.operations.retention.sparing import Period


class Command(ProductCommand):
    help = "Remove the call records that are older than MEETPOINT_CALL_RETENTION_MONTHS and that nothing still needs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="say what would go and what would stay, and why")
        parser.add_argument("--months", type=int, help="with --dry-run: try this period instead of the setting")

    def handle(self, *args: Any, **options: Any) -> None:
        dry_run = options["dry_run"]
        if options["months"] is not None and not dry_run:
            raise CommandError("--months goes with --dry-run. To purge, set MEETPOINT_CALL_RETENTION_MONTHS.")
        months = settings.CALL_RETENTION_MONTHS if options["months"] is None else options["months"]
        if months is None:
            raise CommandError("Calls are kept for ever, because MEETPOINT_CALL_RETENTION_MONTHS is not set.")
        done = purge(period=Period(months, timezone.localdate()), dry_run=dry_run)
        verb = "would be removed" if dry_run else "removed"
        lines = [(month, f"{counted(calls, 'call')} {verb}") for month, calls in done.removed.items()]
        lines += [(month, f"{counted(calls, 'call')} kept: {why}") for (month, why), calls in done.spared.items()]
        for month, line in sorted(lines):
            self.stdout.write(f"{month:%Y-%m}  {line}")
        self.stdout.write(
            f"{counted(done.removed.total(), 'call')}, the files of {counted(done.imports, 'import')} and "
            f"{counted(done.carriers_files, 'file')} from carriers {verb}."
        )
        if done.problems:
            raise CommandError("\n".join(done.problems))
