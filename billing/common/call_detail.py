"""Marks a response that shows single calls, so that the audit log records who read them."""

from dataclasses import dataclass
from typing import Any, TypeVar

from django.http import FileResponse, HttpResponseBase

from billing.common.uploads import kept_file_download

Response = TypeVar("Response", bound=HttpResponseBase)


@dataclass(frozen=True)
class CallDetail:
    what: str
    carrier_id: int | None


def as_call_detail(response: Response, what: str, *, carrier_id: int | None) -> Response:
    """`what` completes "Read call detail: …". Calls that are not one carrier's have no `carrier_id`."""
    response.call_detail = CallDetail(what, carrier_id)  # type: ignore[attr-defined]
    return response


def attached_file_download(kept: Any) -> FileResponse:
    """A tenant's kept file. Evidence, studies and audit records are usually call records, so each is marked."""
    download = kept_file_download(kept.file, kept.name)
    return as_call_detail(download, f"the attached file {kept.name}", carrier_id=kept.seen_by())
