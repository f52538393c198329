from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from billing.common.commands import ProductCommand
from billing.common.steps import counted
from billing.invoices import schedule, services
from billing.invoices.services import AccountRun
from billing.usage.flags import unexplained_now
from billing.usage.selectors import batches_to_release
from tariffs.rules.calendar import Moment
from tariffs.rules.money import format_money


class Command(ProductCommand):
    help = (
        "Issue every bill that is due, catching up on missed months, or hold it where staff approve bills. "
        "Exits 1 when an account fails."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="show the bills and store nothing")
        parser.add_argument("--date", type=date.fromisoformat, help="with --dry-run: preview as of this day")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["date"] and not options["dry_run"]:
            raise CommandError("--date goes with --dry-run: a bill is dated the day that it is issued.")
        now = options["date"] or timezone.now()
        for flag in unexplained_now(today=options["date"] or timezone.localdate()):
            self.stdout.write(f"Check: {flag}. {flag.minutes:,} minutes, where {flag.usual_minutes:,} are usual.")
        runs = self._preview(now) if options["dry_run"] else services.run_bills(now=now)
        for run in runs:
            self._report(run, numbered=not options["dry_run"])
        bills = sum(len(run.invoices) for run in runs)
        outcome = "would be issued. Nothing was stored." if options["dry_run"] else "issued."
        self.stdout.write(f"{bills} {'bill' if bills == 1 else 'bills'} {outcome}")
        if held := sum(run.held is not None for run in runs):
            self.stdout.write(f"{counted(held, 'account waits', 'accounts wait')} for approval in the admin.")
        if failed := [run.account.number for run in runs if run.failure]:
            raise CommandError(f"Not billed: {', '.join(failed)}.")

    def _preview(self, now: Moment) -> list[AccountRun]:
        if batches_to_release():
            self.stdout.write("Some held calls can now be released. A real run bills them; this preview does not.")
        runs = []
        for account in schedule.due_accounts(now):
            with services.previewing(account=account, now=now) as run:
                runs.append(run)
        return runs

    def _report(self, run: AccountRun, *, numbered: bool) -> None:
        for invoice in run.invoices:
            self.stdout.write(
                f"{invoice.account_number:<13} {invoice.month:%Y-%m} {invoice.number if numbered else 'preview'}  "
                f"charges {format_money(invoice.current_charges_cents):>12}  "
                f"total due {format_money(invoice.balance_due_cents):>12}"
            )
        if run.held:
            self.stdout.write(f"{run.account.number:<13} {run.held.month:%Y-%m} held for approval")
        if run.failure:
            self.stderr.write(f"{run.account.number} failed: {run.failure}")
