import json
from typing import Any

from billing.common.commands import ProductCommand
from billing.invoices.exports import all_bills


class Command(ProductCommand):
    help = "Print every issued bill as JSON, in the form that `replay` prints."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(json.dumps({"bills": all_bills()}, indent=1))
