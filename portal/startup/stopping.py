"""Ends a process that must not start. The settings use this, so it cannot use them."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NoReturn

from django.core.exceptions import ImproperlyConfigured

WILL_NOT_START = 4
"""When a process of gunicorn's exits with this, gunicorn stops and does not replace it. So do the systemd units."""


def stop(reasons: Sequence[str]) -> NoReturn:
    lines = ["Meetpoint will not start until these settings are mended:", *(f"- {reason}" for reason in reasons)]
    # Celery replaces sys.stderr with its log.
    print("\n".join(lines), file=sys.__stderr__, flush=True)
    sys.exit(WILL_NOT_START)


@contextmanager
def stop_if_unreadable() -> Iterator[None]:
    try:
        yield
    except (ImproperlyConfigured, OSError) as error:
        stop([str(error)])
    except (ValueError, KeyError) as error:
        # Its text may quote a piece of a password.
        stop([f"A setting cannot be read ({type(error).__name__}). Check each number, and DATABASE_URL's form."])
