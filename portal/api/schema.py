"""Adds to the OpenAPI schema what every route shares: its errors, and the Idempotency-Key of a POST."""

from typing import Any

from drf_spectacular.plumbing import get_doc

from portal.api.idempotency import KEY_HEADER, KEY_PATTERN
from portal.keyed_requests import KEPT_FOR_HOURS, REPLAYED_HEADER

Node = dict[str, Any]

_PROBLEM = {"type": "object", "properties": {"detail": {"type": "string"}}, "required": ["detail"]}
_REFUSAL = {
    "type": "object",
    "additionalProperties": {},
    "description": "The reasons by field. Those about no one field are in `non_field_errors` or `detail`.",
    "example": {"account": ["This field is required."]},
}
_ERRORS = {
    "400": "Refused, with the reasons by field. Nothing changed.",
    "401": "The token is missing, wrong or ended.",
    "403": "The token's role does not allow this.",
    "404": "There is no such record or page. Another carrier's record is answered the same way.",
    "406": "The Accept header rules out JSON.",
    "409": f"This {KEY_HEADER} was answered, and only the token that first sent it can read that answer.",
    "415": "The body's Content-Type is not one that this route takes.",
    "422": f"This {KEY_HEADER} was used for another route, body or file. Nothing changed.",
    "429": "Too many requests. Wait for the seconds in Retry-After.",
    "503": "A tariff is being updated. Try again later.",
}
_ONLY_FOR = {"409": ("post",), "415": ("post", "put", "patch"), "422": ("post",)}
_KEY = {
    "in": "header",
    "name": KEY_HEADER,
    "schema": {"type": "string", "pattern": KEY_PATTERN, "minLength": 1, "maxLength": 255},
    "description": (
        f"A new value for each request, such as a UUID. For {KEPT_FOR_HOURS} hours, "
        "sending the request again with it returns the first answer and changes nothing."
    ),
}
_REPLAYED = {"schema": {"type": "string", "enum": ["true"]}, "description": "Present when this answer is a repeat."}
_RETRY_AFTER = {"schema": {"type": "integer"}, "description": "Seconds.", "required": True}
_PLAIN = {"list": "Lists them", "retrieve": "Reads one", "create": "Makes one", "destroy": "Removes one"}
"""The summary of a route that has no description of its own."""


def _error(status: str) -> Node:
    body = {"$ref": f"#/components/schemas/{'Refusal' if status == '400' else 'Problem'}"}
    headers = {"headers": {"Retry-After": _RETRY_AFTER}} if status == "429" else {}
    return {"description": _ERRORS[status], "content": {"application/json": {"schema": body}}, **headers}


def _describe(operation: Node, method: str) -> None:
    responses = operation["responses"]
    for status, response in responses.items():
        if status.startswith("2"):
            response["description"] = response.get("description") or {"201": "Made."}.get(status, "Done.")
            if method == "post":
                response.setdefault("headers", {})[REPLAYED_HEADER] = _REPLAYED
    for status in _ERRORS:
        if method in _ONLY_FOR.get(status, (method,)) and (status == "400" or status not in responses):
            responses[status] = _error(status)
    operation["responses"] = dict(sorted(responses.items()))
    if method == "post":
        operation.setdefault("parameters", []).append(_KEY)


def _tags(generator: Any) -> dict[str, str]:
    """Each resource is described as its view is."""
    prefix = "/api/v1/"
    return {
        path.removeprefix(prefix).partition("/")[0]: get_doc(view.cls)
        for path, _, _, view in reversed(generator.endpoints)
    }


def describe_what_routes_share(result: Node, generator: Any, **_: Any) -> Node:
    result["components"]["schemas"] |= {"Problem": _PROBLEM, "Refusal": _REFUSAL}
    descriptions, tags = _tags(generator), set()
    for operations in result["paths"].values():
        for method, operation in operations.items():
            _describe(operation, method)
            tags.update(operation["tags"])
            description = operation.get("description", "")
            if description == descriptions.get(operation["tags"][0]):
                description = _PLAIN.get(operation["operationId"].rpartition("_")[2], description)
            operation.setdefault("summary", " ".join(description.split()).partition(". ")[0].rstrip("."))
    result["tags"] = [{"name": tag, "description": descriptions.get(tag, "")} for tag in sorted(tags)]
    return result
