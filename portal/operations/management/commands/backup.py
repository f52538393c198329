import signal
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from billing.common.commands import ProductCommand
from billing.common.steps import counted
from portal.operations.backups.backing_up import back_up
from portal.operations.backups.manifest import FILES, SECRET_KEY


class Command(ProductCommand):
    help = "Write the database, the files, the tariff files and the kept secret key to one file. Safe while running."
    needs_migrated_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("target", type=Path, help="a new file, or a folder in which to write a dated one")
        parser.add_argument("--despite-missing-files", action="store_true", help="even if storage has lost some")

    def handle(self, *args: Any, **options: Any) -> None:
        now, target = timezone.now(), Path(options["target"])
        if target.is_dir():
            target /= f"meetpoint-{now:%Y%m%dT%H%M%SZ}.zip"
        previous = signal.signal(signal.SIGTERM, lambda *_: sys.exit("Stopped. No backup was written."))
        try:
            manifest = back_up(target=target, now=now, despite_missing_files=options["despite_missing_files"])
        except OSError as error:
            raise CommandError(f"No backup was written: {error}") from error
        finally:
            signal.signal(signal.SIGTERM, previous)
        self.stdout.write(f"Wrote {target}: the database and {counted(len(manifest.under(FILES)), 'file')}.")
        if SECRET_KEY in manifest.members:
            self.stdout.write("It holds call records and the secret key, and is not encrypted. Keep it safe.")
        else:
            self.stdout.write("It holds call records, and is not encrypted. Keep SECRET_KEY too: a restore needs it.")
        for name in manifest.missing:
            self.stderr.write(f"Missing from storage, and so from the backup: {name}")
