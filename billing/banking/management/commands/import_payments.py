from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from billing.accounts.models import Company
from billing.banking import services
from billing.banking.models import RowStatus
from billing.common.commands import ProductCommand
from billing.common.refusals import RefusedError


class Command(ProductCommand):
    help = "Post the payments in a bank's CSV, .xlsx or BAI2 files. Exits 1 when a file is refused."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--company", metavar="PREFIX", help="its invoice prefix, when there are several")

    def handle(self, *args: Any, **options: Any) -> None:
        chosen = {"invoice_prefix__iexact": options["company"]} if options["company"] else {}
        companies = list(Company.objects.filter(**chosen))
        if len(companies) != 1:
            known = ", ".join(Company.objects.values_list("invoice_prefix", flat=True)) or "none yet"
            raise CommandError(f"Say which company was paid, with --company. There are: {known}.")
        refused = [str(path) for path in options["files"] if not self._import(companies[0], path)]
        if refused:
            raise CommandError(f"Not imported: {', '.join(refused)}.")

    def _import(self, company: Company, path: Path) -> bool:
        try:
            file = services.import_bank_file(company=company, path=path, today=timezone.localdate())
        except RefusedError as refusal:
            self.stderr.write(f"{path}: {refusal}")
            return False
        self.stdout.write(f"{path}: {services.counts(file)}")
        for row in file.rows.filter(status=RowStatus.WAITING):
            self.stdout.write(f"  line {row.line}: {row.reason}")
        for warning in file.warnings.splitlines():
            self.stdout.write(f"  {warning}")
        return True
