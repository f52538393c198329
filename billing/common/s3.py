"""Files in an S3-compatible bucket, which several machines share."""

import os
from contextlib import suppress
from typing import Any

from boto3.s3.transfer import TransferConfig  # type: ignore[import-untyped]
from botocore.config import Config  # type: ignore[import-untyped]
from botocore.exceptions import BotoCoreError, ClientError, NoCredentialsError  # type: ignore[import-untyped]
from storages.backends.s3 import S3Storage  # type: ignore[import-untyped]

_NAME_TAKEN = ("PreconditionFailed", "ConditionalRequestConflict")


class BucketStorage(S3Storage):  # type: ignore[misc]
    """Objects are private, and none is ever overwritten."""

    file_overwrite = False
    # A signed link would give a file away without a login or a line in the audit log.
    querystring_auth = False
    # Beyond this, a file that is being read waits on disk.
    max_memory_size = 8_000_000
    # Some servers unpack what is marked as gzip, and an upload must come back as it was.
    object_parameters = {"ContentType": "application/octet-stream"}  # noqa: RUF012
    transfer_config = TransferConfig(max_concurrency=4)
    client_config = Config(connect_timeout=10, retries={"mode": "standard"})
    _credentials: Any = None

    def _save(self, name: str, content: Any) -> str:
        while not self._claim(name):
            name = self.get_available_name(self.get_alternative_name(*os.path.splitext(name)))  # noqa: PTH122
        try:
            return str(super()._save(name, content))
        except Exception:
            with suppress(BotoCoreError, ClientError):
                self.delete(name)
            raise

    def _claim(self, name: str) -> bool:
        """Two machines can both find a name free. The server lets only one of them create it."""
        try:
            self.bucket.Object(self._normalize_name(name)).put(Body=b"", IfNoneMatch="*")
        except ClientError as error:
            if error.response["Error"]["Code"] in _NAME_TAKEN:
                return False
            raise
        return True

    def address_of(self, name: str) -> str:
        return f"s3://{self.bucket_name}/{self._normalize_name(name)}"

    def reader_options(self) -> dict[str, str]:
        """For Polars, which has a client of its own: the server and the credentials that this storage uses."""
        self._credentials = self._credentials or self._create_session().get_credentials()
        if self._credentials is None:
            raise NoCredentialsError
        keys = self._credentials.get_frozen_credentials()
        options = {
            "aws_access_key_id": keys.access_key,
            "aws_secret_access_key": keys.secret_key,
            "aws_session_token": keys.token,
            "aws_region": self.connection.meta.client.meta.region_name,
            "aws_endpoint_url": self.connection.meta.client.meta.endpoint_url,
            "aws_allow_http": "true",
        }
        return {name: value for name, value in options.items() if value}
