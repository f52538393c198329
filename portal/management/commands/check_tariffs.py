from contextlib import suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.db import OperationalError

from billing.common.catalog import catalog
from billing.common.commands import ProductCommand, require_migrated_database
from billing.workbench.warnings import tariff_warnings, traffic_warnings
from tariffs.catalog import Catalog


class Command(ProductCommand):
    help = "Load every tariff file, name the line of each error, and warn of gaps and federal limits."
    needs_migrated_database = False

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            tariffs = catalog()
        except OperationalError:
            tariffs = Catalog([Path(settings.TARIFF_FOLDER)])
            self.stdout.write("Published filings: not checked, because the database cannot be reached")
        for tariff in tariffs.valid():
            self.stdout.write(f"{tariff.code}: {tariff.name}{' (illustrative)' if tariff.illustrative else ''}")
            self._warn(tariff_warnings(tariffs, tariff))
        if problems := tariffs.problems():
            raise CommandError("\n".join(["These tariffs do not load:", *problems.values()]))
        warnings = None
        with suppress(CommandError, OperationalError):
            require_migrated_database()
            warnings = traffic_warnings()
        self.stdout.write(
            "Traffic ratios: " + ("not checked, for want of a migrated database" if warnings is None else "checked")
        )
        self._warn(warnings or [])

    def _warn(self, warnings: list[str]) -> None:
        for warning in warnings:
            self.stdout.write(f"  warning: {warning}")
