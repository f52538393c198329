"""Where the data is: the database, and files."""

from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

from portal.settings.environment import HOME, env


def bucket_storage(url: str) -> dict[str, Any]:
    """An entry of STORAGES for https://SERVER/BUCKET/PREFIX, or for s3://BUCKET/PREFIX at Amazon."""
    parts = urlsplit(url)
    at_amazon = parts.scheme == "s3"
    bucket, _, prefix = unquote(parts.netloc * at_amazon + parts.path).strip("/").partition("/")
    if parts.scheme not in ("s3", "http", "https") or not (parts.netloc and bucket) or parts.query or "@" in url:
        raise ImproperlyConfigured(
            "MEETPOINT_S3_URL must be https://SERVER/BUCKET or s3://BUCKET, with or without /PREFIX. "
            "The credentials go in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY."
        )
    options = {
        "endpoint_url": None if at_amazon else f"{parts.scheme}://{parts.netloc}",
        "bucket_name": bucket,
        "location": prefix,
        "region_name": env.str("AWS_REGION", "") or env.str("AWS_DEFAULT_REGION", "") or "us-east-1",
    }
    return {"BACKEND": "billing.common.s3.BucketStorage", "OPTIONS": options}


TARIFF_FOLDER = Path(env.str("MEETPOINT_TARIFFS", "") or HOME / "tariffs")
CALL_INBOX = Path(env.str("MEETPOINT_INBOX", "") or HOME / "inbox")
MEDIA_ROOT = HOME / "files"

S3_URL: str = env.str("MEETPOINT_S3_URL", "")
STORAGES = {
    "default": bucket_storage(S3_URL) if S3_URL else {"BACKEND": "billing.common.disk.DiskStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
# Machines that share a bucket do not share a folder.
TARIFFS_ONLY_FROM_DATABASE = bool(S3_URL)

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
