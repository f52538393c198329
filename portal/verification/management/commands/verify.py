from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from billing.accounts.models import Account
from billing.common.commands import ProductCommand
from billing.common.steps import counted
from billing.invoices.models import Invoice
from billing.usage.accounting import whereabouts
from billing.usage.models import CallImport, ImportStatus
from portal.verification.services import find_faults


class Command(ProductCommand):
    help = "Check that calls, invoices, the ledger, disputes and balances all agree. Names each fault, and exits 1."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--imports", action="store_true", help="also show where each call file's rows are")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["imports"]:
            for each in CallImport.objects.filter(status=ImportStatus.IMPORTED).order_by("pk"):
                self.stdout.write(f"{each}: {each.read:,} read = {whereabouts(each)}")
        if faults := find_faults():
            self.stdout.write("\n".join(faults))
            raise CommandError(f"The books have {counted(len(faults), 'fault')}.")
        accounts, invoices = counted(Account.objects.count(), "account"), counted(Invoice.objects.count(), "invoice")
        self.stdout.write(f"The books agree: {accounts}, {invoices}.")
