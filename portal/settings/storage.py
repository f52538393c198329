"""Where the data is: the database, and files."""

from pathlib import Path
from typing import Any

from portal.settings.environment import HOME, env

TARIFF_FOLDER = Path(env.str("MEETPOINT_TARIFFS", "") or HOME / "tariffs")
CALL_INBOX = Path(env.str("MEETPOINT_INBOX", "") or HOME / "inbox")
MEDIA_ROOT = HOME / "files"

DATABASES: dict[str, Any] = {
    "default": env.db_url_config(env.str("DATABASE_URL", ""))
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": HOME / "meetpoint.sqlite3"}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # SQLite has no row locks. Taking its write lock when a transaction begins stands in for them.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 120,
        "init_command": "PRAGMA journal_mode=WAL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
