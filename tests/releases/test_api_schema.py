import gzip
import json
from pathlib import Path

import pytest
from drf_spectacular.generators import SchemaGenerator

RELEASED = sorted(Path(__file__).parent.glob("*/openapi.json.gz"))


def shape(schema, node, place=""):
    """Every (place, fact) that a client could rely on, with references followed."""
    if "$ref" in node:
        node = schema["components"]["schemas"][node["$ref"].rpartition("/")[2]]
    yield from ((place, f"is {node[key]}") for key in ("type", "format") if key in node)
    yield from ((place, f"may be {value}") for value in node.get("enum", ()))
    yield from ((f"{place}.{name}", "required") for name in node.get("required", ()))
    for name, child in node.get("properties", {}).items():
        yield from shape(schema, child, f"{place}.{name}")
    for child in (*node.get("allOf", ()), *node.get("oneOf", ()), *filter(None, [node.get("items")])):
        yield from shape(schema, child, place)


def facts(schema):
    offered, demanded = set(), set()
    for path, methods in schema["paths"].items():
        for method, operation in methods.items():
            route = f"{method} {path}"
            offered.add((route, "exists"))
            for parameter in operation.get("parameters", ()):
                (demanded if parameter.get("required") else offered).add((route, parameter["name"]))
            for kind, body in operation.get("requestBody", {}).get("content", {}).items():
                for place, fact in shape(schema, body["schema"], f"{route} {kind} request"):
                    (demanded if fact == "required" else offered).add((place, fact))
            for status, response in operation["responses"].items():
                for kind, body in response.get("content", {}).items():
                    offered.update(shape(schema, body["schema"], f"{route} {status} {kind}"))
    return offered, demanded


@pytest.mark.embedded  # The schemas were written on SQLite, and an integer's format follows the database.
@pytest.mark.parametrize("released", RELEASED, ids=lambda path: path.parent.name)
def test_the_api_offers_all_that_a_release_did_and_demands_no_more(db, released):
    offered, demanded = facts(json.loads(gzip.decompress(released.read_bytes())))
    offered_now, demanded_now = facts(SchemaGenerator().get_schema(public=True))
    old_routes = tuple(f"{route} " for route, fact in offered if fact == "exists")
    assert len(old_routes) > 20
    assert offered - offered_now == set()
    assert {each for each in demanded_now - demanded if f"{each[0]} ".startswith(old_routes)} == set()
