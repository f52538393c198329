"""Tells a repeated request by its content, and keeps the first answer encrypted, since it may hold a secret."""

import base64
import hashlib
import json
from typing import Any

from cryptography.fernet import Fernet, InvalidToken
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.utils.crypto import salted_hmac
from django.utils.datastructures import MultiValueDict


def _file_content(file: "UploadedFile[Any]") -> tuple[str | None, str]:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return file.name, digest.hexdigest()


def form_content(*parts: MultiValueDict[str, Any]) -> list[Any]:
    """The same for the same fields and files, whatever their order and the multipart boundary."""
    return [
        (name, [_file_content(value) if isinstance(value, UploadedFile) else value for value in part.getlist(name)])
        for part in parts
        for name in sorted(part)
    ]


def _cipher(secret: str) -> Fernet:
    return Fernet(base64.urlsafe_b64encode(salted_hmac("replay", secret, algorithm="sha256").digest()))


def sealed(response: HttpResponse, secret: str) -> bytes:
    """Opening it takes both the site's secret key and `secret`, which the caller sends and we do not store."""
    head = json.dumps([response.status_code, dict(response.headers)]).encode()
    return _cipher(secret).encrypt(head + b"\n" + response.content)


def unsealed(answer: bytes | memoryview, secret: str) -> HttpResponse | None:
    try:
        head, _, content = _cipher(secret).decrypt(bytes(answer)).partition(b"\n")
    except InvalidToken:
        return None
    status, headers = json.loads(head)
    return HttpResponse(content, status=status, headers=headers)
