from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import CommandError

from billing.common.commands import ProductCommand
from billing.common.steps import counted
from portal.operations.backups.archive import checked_archive
from portal.operations.backups.manifest import FILES, Manifest
from portal.operations.backups.restoring import restore


class Command(ProductCommand):
    help = "Fill an empty installation from a backup, migrate it and run `verify`."
    needs_migrated_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("source", type=Path, help="a file that `backup` wrote")
        parser.add_argument("--check", action="store_true", help="only check that the file is whole")
        parser.add_argument("--with-another-key", action="store_true", help="though two-step sign-in will not work")

    def handle(self, *args: Any, **options: Any) -> None:
        source = Path(options["source"])
        if options["check"]:
            with checked_archive(source) as (_, manifest):
                self._describe("The backup is whole:", manifest)
            return
        try:
            manifest, held = restore(source=source, with_another_key=options["with_another_key"])
        except OSError as error:
            raise CommandError(f"The restore failed: {error}") from error
        self._describe("Restored", manifest)
        if held:
            self.stdout.write(f"Held back {counted(held, 'unsent mail')}. See the undelivered mail in the admin.")
        call_command("verify", stdout=self.stdout)

    def _describe(self, opening: str, manifest: Manifest) -> None:
        files = counted(len(manifest.under(FILES)), "file")
        self.stdout.write(f"{opening} the database and {files}, as of {manifest.made_at:%Y-%m-%d %H:%M %Z}.")
        for name in manifest.missing:
            self.stderr.write(f"Already missing when the backup was made: {name}")
