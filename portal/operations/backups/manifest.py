"""What a backup holds."""

from datetime import datetime
from typing import Annotated, Literal

from django.utils.crypto import salted_hmac
from pydantic import AfterValidator, BaseModel

FORMAT_VERSION = 1
MANIFEST, DATABASE, SECRET_KEY = "manifest.json", "database", "secret-key"
FILES, TARIFFS = "files/", "tariffs/"


def _member_name(name: str) -> str:
    """Names become paths on restoring, so none may lead out of its folder."""
    plain = not {"", ".", ".."} & set(name.split("/")) and "\\" not in name and "\0" not in name
    if not (name in (DATABASE, SECRET_KEY) or (plain and name.startswith((FILES, TARIFFS)))):
        raise ValueError(f"{name!r} is not a name that a backup may hold")
    return name


class Member(BaseModel):
    size: int
    sha256: str


class Manifest(BaseModel):
    format: int
    made_at: datetime
    engine: Literal["sqlite", "postgresql"]
    migrations: list[tuple[str, str]]
    key_fingerprint: str
    members: dict[Annotated[str, AfterValidator(_member_name)], Member]
    missing: list[str] = []
    """Files that the database named, and storage had lost."""

    def under(self, folder: str) -> list[str]:
        return [name.removeprefix(folder) for name in self.members if name.startswith(folder)]


def key_fingerprint(secret_key: str | bytes) -> str:
    return salted_hmac("backup", "", secret=secret_key, algorithm="sha256").hexdigest()
