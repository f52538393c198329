from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from billing.common.commands import ProductCommand
from billing.workbench.folder import load_folder, withdraw_file


class Command(ProductCommand):
    help = "Copy the new and changed files of the tariff folder into the database, where every machine sees them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--withdraw", metavar="NAME", help="take this stored file out of force instead")

    def handle(self, *args: Any, **options: Any) -> None:
        if name := options["withdraw"]:
            withdraw_file(name=name)
            self.stdout.write(f"Withdrew {name}")
            return
        loaded = [f"Loaded {name}" for name in load_folder()]
        self.stdout.write("\n".join(loaded) or f"The database already has all that is in {settings.TARIFF_FOLDER}.")
