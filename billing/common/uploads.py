"""Files that people upload."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO, Any

from django import forms
from django.core.files import File

from billing.common.refusals import RefusedError

MEGABYTE = 1_000_000


def refuse_if_larger(upload: "File[Any]", most_bytes: int, *, field: str) -> None:
    if upload.size > most_bytes:
        raise RefusedError(f"{upload.name} is larger than the limit of {most_bytes // MEGABYTE:,} MB.", field=field)


def upload_field(kinds: str, most_bytes: int, **options: Any) -> forms.FileField:
    return forms.FileField(max_length=200, help_text=f"{kinds}, up to {most_bytes // MEGABYTE:,} MB.", **options)


@contextmanager
def on_local_disk(content: "IO[bytes] | File[Any]") -> Iterator[Path]:
    with NamedTemporaryFile(prefix="meetpoint-upload-") as copy:
        content.seek(0)
        shutil.copyfileobj(content, copy)
        copy.flush()
        yield Path(copy.name)


class _SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True


class SeveralFilesField(forms.FileField):
    widget = _SeveralFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(each, initial) for each in data or ()]
