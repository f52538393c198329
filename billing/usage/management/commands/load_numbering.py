from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from billing.common.commands import ProductCommand
from billing.usage.area_codes import load_numbering


class Command(ProductCommand):
    help = "Load NANPA's area-code report. It decides the jurisdiction of calls imported from then on."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(str(load_numbering(path=options["file"])))
