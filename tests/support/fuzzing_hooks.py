"""Loaded by Schemathesis. It puts real ids and valid bodies into most cases, so that they get past 404 and 400."""

import json
import os
from collections import Counter
from random import Random

import schemathesis

KNOWN = json.loads(os.environ["MEETPOINT_FUZZ_KNOWN"])
_sent = Counter()


def _with_real_ids(node, random):
    if isinstance(node, list):
        return [_with_real_ids(each, random) for each in node]
    if not isinstance(node, dict):
        return node
    return {
        name: random.choice(ids)
        if type(value) is int and (ids := KNOWN["ids"].get(f"{name}s"))
        else _with_real_ids(value, random)
        for name, value in node.items()
    }


@schemathesis.hook
def before_call(context, case, kwargs):
    _steer(case)
    if case.path.split("/")[3] in ("members", "tokens") and str(case.path_parameters.get("id")).isdecimal():
        # Not the caller's own, which would end the run's access.
        case.path_parameters["id"] = max(KNOWN["ids"][case.path.split("/")[3]])


def _steer(case):
    label = case.operation.label
    _sent[label] += 1
    if _sent[label] % 8 == 0:
        return
    random = Random(f"{label} {_sent[label]}")
    if case.path_parameters:
        if "id" in case.path_parameters and (ids := KNOWN["ids"].get(case.path.split("/")[3])):
            case.path_parameters["id"] = random.choice(ids)
        if "number" in case.path_parameters:
            case.path_parameters["number"] = random.choice([1, 2])
    if case.query:
        case.query = _with_real_ids({name: value for name, value in case.query.items() if name != "page"}, random)
    if case.headers and case.headers.get("Idempotency-Key") and random.random() < 0.9:
        case.headers["Idempotency-Key"] = f"{label} {_sent[label]}"
    if isinstance(case.body, dict):
        case.body = _with_real_ids(case.body, random)
        if case.method == "POST" and (valid := KNOWN["bodies"].get(case.path)) and random.random() < 0.7:
            case.body = valid | dict(random.sample(list(case.body.items()), min(2, len(case.body))))
