"""Marks a response that shows single calls, so that the audit log records who read them."""

from dataclasses import dataclass
from typing import TypeVar

from django.http import HttpResponseBase

Response = TypeVar("Response", bound=HttpResponseBase)


@dataclass(frozen=True)
class CallDetail:
    what: str
    carrier_id: int | None


def as_call_detail(response: Response, what: str, *, carrier_id: int | None) -> Response:
    """`what` completes "Read call detail: …". Calls that are not one carrier's have no `carrier_id`."""
    response.call_detail = CallDetail(what, carrier_id)  # type: ignore[attr-defined]
    return response
