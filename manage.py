#!/usr/bin/env python3
import importlib.util
import os
import sys
from pathlib import Path


def main() -> None:
    if importlib.util.find_spec("django") is None:
        environment = Path(__file__).resolve().parent / ".venv"
        if not environment.exists() or Path(sys.prefix) == environment:
            sys.exit("Meetpoint's libraries are not installed. Run `make install` first.")
        python = str(environment / "bin" / "python")
        os.execv(python, [python, *sys.argv])

    from portal import cli

    cli.main()


if __name__ == "__main__":
    main()
