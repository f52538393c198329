import os
import secrets
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile

from django.core.exceptions import ImproperlyConfigured


def kept_secret(path: Path, *, random_bytes: int) -> str:
    """Made on first use and readable only by its owner. Processes that start together get the same one."""
    if not path.exists():
        with NamedTemporaryFile("w", dir=path.parent) as draft:
            draft.write(secrets.token_urlsafe(random_bytes))
            draft.flush()
            os.fsync(draft.fileno())
            with suppress(FileExistsError):
                os.link(draft.name, path)
    if not (secret := path.read_text().strip()):
        raise ImproperlyConfigured(f"{path} is empty. Put back what it held, or delete it to have a new one made.")
    return secret
