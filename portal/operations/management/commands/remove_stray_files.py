from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from billing.common.commands import ProductCommand
from billing.common.steps import counted
from portal.operations.retention.strays import remove_strays


class Command(ProductCommand):
    help = "Remove the call files that are over a week old and that no record names, such as a killed import leaves."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="only list them")
        parser.add_argument("--however-many", action="store_true", help="even if they are most of the call files")

    def handle(self, *args: Any, **options: Any) -> None:
        strays = remove_strays(now=timezone.now(), dry_run=options["dry_run"], however_many=options["however_many"])
        verb = "would be removed" if options["dry_run"] else "removed"
        self.stdout.write("\n".join([*strays, f"{counted(len(strays), 'stray file')} {verb}."]))
