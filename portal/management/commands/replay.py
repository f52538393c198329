import json
from argparse import ArgumentParser
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from billing.common.commands import ProductCommand, require_migrated_database
from billing.invoices.exports import all_bills
from portal.scenarios.format import Scenario, ScenarioError
from portal.scenarios.replay import replay
from portal.scenarios.scratch import scratch_installation

EXAMPLE = Path(__file__).parents[2] / "scenarios" / "example" / "scenario.yaml"


class Command(ProductCommand):
    help = "Live through a scenario in a throw-away database, and print its bills and events as JSON."
    needs_migrated_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        which = parser.add_mutually_exclusive_group()
        which.add_argument("scenario", type=Path, nargs="?")
        which.add_argument("--example", action="store_true", help="replay the small scenario that comes with Meetpoint")
        parser.add_argument("--keep", action="store_true", help="fill the configured database, which has no accounts")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["example"]:
            self.stderr.write(f"To write a scenario of your own, start from a copy of {EXAMPLE.parent}", str)
        elif not options["scenario"]:
            raise CommandError("Name a scenario file, or try `manage.py replay --example`.")
        try:
            scenario = Scenario(options["scenario"] or EXAMPLE)
            with nullcontext() if options["keep"] else scratch_installation():
                require_migrated_database()
                replayed = replay(scenario)
                bills = all_bills()
        except ScenarioError as error:
            raise CommandError(str(error)) from error
        for warning in replayed.warnings:
            self.stderr.write(warning)
        self.stdout.write(
            json.dumps(
                {"bills": bills, "events": replayed.events, "orders": replayed.orders, "warnings": replayed.warnings},
                indent=1,
            )
        )
