from typing import Any

from django.core.management.base import CommandError

from billing.common.commands import ProductCommand
from portal.sweeps import run_sweeps


class Command(ProductCommand):
    help = "Run every scheduled job once. Call this from cron where Celery beat does not run."

    def handle(self, *args: Any, **options: Any) -> None:
        if failed := run_sweeps():
            raise CommandError(f"These jobs failed: {', '.join(failed)}.")
