from typing import Any

from django.core.management.base import CommandError

from billing.accounts.models import Account
from billing.common.commands import ProductCommand
from billing.common.steps import counted
from billing.invoices.models import Invoice
from portal.verification.services import find_faults


class Command(ProductCommand):
    help = "Check that invoices, the ledger, disputes and balances all agree. Names each fault, and exits 1."

    def handle(self, *args: Any, **options: Any) -> None:
        if faults := find_faults():
            self.stdout.write("\n".join(faults))
            raise CommandError(f"The books have {counted(len(faults), 'fault')}.")
        accounts, invoices = counted(Account.objects.count(), "account"), counted(Invoice.objects.count(), "invoice")
        self.stdout.write(f"The books agree: {accounts}, {invoices}.")
