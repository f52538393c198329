from typing import Any

from django.core.management.base import CommandError

from billing.common.catalog import catalog
from billing.common.commands import ProductCommand


class Command(ProductCommand):
    help = "Load every tariff file, and name the line of each error."
    needs_migrated_database = False

    def handle(self, *args: Any, **options: Any) -> None:
        for tariff in catalog().valid():
            self.stdout.write(f"{tariff.code}: {tariff.name}{' (illustrative)' if tariff.illustrative else ''}")
        if problems := catalog().problems():
            raise CommandError("\n".join(["These tariffs do not load:", *problems.values()]))
