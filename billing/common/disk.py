"""Files on a local disk."""

import os
from pathlib import Path
from typing import Any

from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage
from django.utils.encoding import force_bytes


class DiskStorage(FileSystemStorage):
    """A file is on the disk, whole, before the database can hear of it. One that does not fit is removed."""

    def _save(self, name: str, content: Any) -> str:
        # An empty file claims the name, so that a failure removes this writer's file and never another's.
        name = super()._save(name, ContentFile(b""))  # type: ignore[misc]
        path = Path(self.path(name))
        try:
            with path.open("wb") as file:
                file.writelines(map(force_bytes, content.chunks()))
            # Without this, a power cut could keep the commit and lose the file, or the folders made for it.
            for each in (path, *path.parents[: len(Path(name).parts)]):
                flush_to_disk(each)
        except BaseException:
            path.unlink(missing_ok=True)
            raise
        return name


def flush_to_disk(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
