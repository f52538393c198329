from contextlib import suppress
from typing import Any

from django.core.management.base import CommandError
from django.db import OperationalError

from billing.common.catalog import catalog
from billing.common.commands import ProductCommand, require_migrated_database
from billing.workbench.warnings import tariff_warnings, traffic_warnings


class Command(ProductCommand):
    help = "Load every tariff file, name the line of each error, and warn of gaps and federal limits."
    needs_migrated_database = False

    def handle(self, *args: Any, **options: Any) -> None:
        tariffs = catalog()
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
