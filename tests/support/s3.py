"""A real S3 server on a private loopback port. A test module imports the fixtures `s3_server` and `bucket`."""

import secrets
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

import boto3
import pytest
from moto.server import ThreadedMotoServer

from portal.settings.storage import bucket_storage

CREDENTIALS = {
    "AWS_ACCESS_KEY_ID": "testing",
    "AWS_SECRET_ACCESS_KEY": "testing",
    "AWS_REGION": "us-east-1",
    "AWS_EC2_METADATA_DISABLED": "true",
    "NO_PROXY": "127.0.0.1",
    "no_proxy": "127.0.0.1",
}
PREFIX = "books"
SECRET_KEY = secrets.token_hex(32)


@dataclass
class Bucket:
    url: str
    remote: Any
    """boto3's own view of it."""

    @property
    def env(self):
        """For another process."""
        return CREDENTIALS | {"MEETPOINT_S3_URL": self.url, "SECRET_KEY": SECRET_KEY}

    def names(self):
        return sorted(each.key.removeprefix(f"{PREFIX}/") for each in self.remote.objects.all())


@pytest.fixture(scope="module")
def s3_server():
    server = ThreadedMotoServer("127.0.0.1", port=0, verbose=False)
    server.start()
    yield f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    server.stop()


@pytest.fixture
def bucket(s3_server, settings, monkeypatch):
    """An empty one, which is this process's storage for the test."""
    for variable, value in CREDENTIALS.items():
        monkeypatch.setenv(variable, value)
    name = uuid4().hex
    remote = boto3.Session().resource("s3", endpoint_url=s3_server, region_name="us-east-1").create_bucket(Bucket=name)
    made = Bucket(f"{s3_server}/{name}/{PREFIX}", remote)
    settings.STORAGES = settings.STORAGES | {"default": bucket_storage(made.url)}
    settings.TARIFFS_ONLY_FROM_DATABASE = True
    return made
