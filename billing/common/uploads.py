"""Files that people upload."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO, Any
from uuid import uuid4

from django import forms
from django.core.files import File
from django.core.files.storage import FileSystemStorage
from django.db import models
from django.db.models.fields.files import FieldFile
from django.http import FileResponse

from billing.common.append_only import AppendOnly
from billing.common.refusals import RefusedError

MEGABYTE = 1_000_000
MOST_ATTACHMENT_BYTES = 20 * MEGABYTE
MOST_FILES_AT_ONCE = 10

Files = Sequence["File[Any]"]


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


@contextmanager
def stored_on_local_disk(stored: FieldFile) -> Iterator[Path]:
    """Copies it only if the storage is elsewhere."""
    if isinstance(stored.storage, FileSystemStorage):
        yield Path(stored.path)
        return
    with stored.open("rb") as content, on_local_disk(content) as path:
        yield path


class _SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True


class SeveralFilesField(forms.FileField):
    widget = _SeveralFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(each, initial) for each in data or ()]


def plain_name(file: "File[Any]") -> str:
    name = (file.name or "").replace("\\", "/").rpartition("/")[2]
    return printable(name)[-200:] or "attachment"


def printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))


def refuse_unfit_attachments(files: Files, *, field: str) -> None:
    if len(files) > MOST_FILES_AT_ONCE:
        raise RefusedError(f"Attach at most {MOST_FILES_AT_ONCE} files at a time.", field=field)
    for file in files:
        refuse_if_larger(file, MOST_ATTACHMENT_BYTES, field=field)
        if not file.size:
            raise RefusedError(f"{plain_name(file)} is empty.", field=field)


def attachments_field(label: str) -> SeveralFilesField:
    limits = f"Up to {MOST_FILES_AT_ONCE} files of {MOST_ATTACHMENT_BYTES // MEGABYTE} MB each."
    return SeveralFilesField(label=label, required=False, max_length=200, help_text=limits)


def unguessable_path(_record: models.Model, _name: str) -> str:
    return f"attachments/{uuid4().hex}"


class KeptFile(AppendOnly):
    name = models.CharField(max_length=200)
    size = models.PositiveBigIntegerField()
    file = models.FileField(upload_to=unguessable_path)

    class Meta:
        abstract = True
        ordering = ("id",)

    def __str__(self) -> str:
        return self.name


def kept_file_download(file: FieldFile, name: str) -> FileResponse:
    # Never under its own type, so that a browser cannot run it as a page of this site.
    return FileResponse(file.open("rb"), as_attachment=True, filename=name, content_type="application/octet-stream")
