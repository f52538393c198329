"""What every part of the settings starts from."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path


@contextmanager
def reading(variable: str, expected: str) -> Iterator[None]:
    """Names the variable at fault, and not its value, which may hold a password."""
    try:
        yield
    except (ValueError, LookupError) as error:
        raise ImproperlyConfigured(f"{variable} must be {expected}.") from error


class _Env(environ.Env):
    def get_value(self, var: str, cast: Any = None, default: Any = environ.Env.NOTSET, *more: Any, **named: Any) -> Any:
        # A file of settings often has `NAME=` for one that is not used.
        if self.ENVIRON.get(var) == "" and default is not self.NOTSET:
            return default
        with reading(var, "a whole number" if cast is int else "as docs/deployment.md describes"):
            return super().get_value(var, cast, default, *more, **named)


env: environ.Env = _Env()  # type: ignore[no-untyped-call]

SITE_URL: str = env.str("MEETPOINT_URL", "http://127.0.0.1:8000").rstrip("/")
with reading("MEETPOINT_URL", "an address such as https://billing.example.com"):
    SITE_HOST = urlsplit(SITE_URL).hostname or ""

HOME = Path(env.str("MEETPOINT_HOME", "") or user_data_path("meetpoint")).expanduser().resolve()
try:
    HOME.mkdir(mode=0o700, parents=True, exist_ok=True)
except OSError as error:
    raise ImproperlyConfigured(f"MEETPOINT_HOME must be a folder that this user can write to: {error}") from error
