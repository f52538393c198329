"""What every management command of the product shares."""

from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from billing.common.refusals import RefusedError
from tariffs.errors import TariffError


class ProductCommand(BaseCommand):
    """Turns a refusal, or a database that is not ready, into a message and exit status 1."""

    needs_migrated_database = True
    program = "manage.py"

    def run_from_argv(self, argv: list[str]) -> None:
        self.program = Path(argv[0]).name
        super().run_from_argv(argv)

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            if self.needs_migrated_database:
                require_migrated_database()
            return super().execute(*args, **options)
        except CommandError as error:
            error.args = (self._reworded(error),)
            raise
        except (RefusedError, TariffError) as error:
            raise CommandError(self._reworded(error)) from error
        except OperationalError as error:
            raise CommandError(f"The database failed: {error}") from error

    def _reworded(self, error: Exception) -> str:
        """Messages say `manage.py NAME`, and an installed Meetpoint has no such file."""
        return str(error).replace("`manage.py ", f"`{self.program} ")


def require_migrated_database() -> None:
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise CommandError("The database is not up to date. Run `manage.py migrate` first.")
