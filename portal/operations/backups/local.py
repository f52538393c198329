"""What an installation keeps outside its database and its storage."""

import os
from pathlib import Path

from django.conf import settings


def key_file() -> Path:
    return Path(settings.HOME) / "secret-key"


def uses_kept_key() -> bool:
    """As opposed to one from the environment, which is the operator's to keep."""
    from_file = key_file().exists() and key_file().read_text().strip() == settings.SECRET_KEY
    return from_file and not settings.SECRET_KEY_IS_GIVEN


def tariff_files() -> dict[str, bytes]:
    found = {}
    for folder, subfolders, names in os.walk(settings.TARIFF_FOLDER, followlinks=True):
        subfolders[:] = [name for name in subfolders if not name.startswith(".")]
        for path in (Path(folder, name) for name in names if not name.startswith(".")):
            if path.is_file():
                found[path.relative_to(settings.TARIFF_FOLDER).as_posix()] = path.read_bytes()
    return found
