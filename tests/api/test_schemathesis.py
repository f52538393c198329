"""Set MEETPOINT_FUZZ_EXAMPLES for a longer run, and MEETPOINT_FUZZ_PHASES=coverage to try every boundary value."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from django.urls import reverse

from billing.accounts.models import Carrier
from tests.support.installation import ROOT
from tests.support.tenants import bodies_naming, furnished_tenant

CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
)


def ids_by_resource(api):
    paths = api.get(reverse("api:schema"), {"format": "json"}).json()["paths"]
    lists = [path for path in paths if "get" in paths[path] and f"{path}{{id}}/" in paths]
    return {path.split("/")[3]: [row["id"] for row in api.get(path).json()["results"]] for path in lists}


@pytest.mark.lengthy
def test_schemathesis_finds_no_server_error_and_no_answer_outside_the_schema(
    committed_telco, live_server, on, settings, tmp_path
):
    on("2026-10-10")
    unlimited = {"requests": "0/minute", "wrong_tokens": "0/minute"}
    settings.REST_FRAMEWORK = settings.REST_FRAMEWORK | {"DEFAULT_THROTTLE_RATES": unlimited}
    records = furnished_tenant(committed_telco)
    api = committed_telco.client(records[Carrier])
    committed_telco.client(records[Carrier], "billing")  # The newest member and token, for the run to change.
    bodies = {reverse(name): body for name, (_, body) in bodies_naming(records).by_route.items()}
    known = {"ids": ids_by_resource(api), "bodies": bodies}
    assert len([ids for ids in known["ids"].values() if ids]) > 20
    options = {
        "header": f"Authorization: {api.defaults['HTTP_AUTHORIZATION']}",
        "checks": ",".join(CHECKS),
        "phases": os.environ.get("MEETPOINT_FUZZ_PHASES", "fuzzing"),
        "max-examples": os.environ.get("MEETPOINT_FUZZ_EXAMPLES", "2"),
        "seed": os.environ.get("MEETPOINT_FUZZ_SEED", "1"),
        "suppress-health-check": "all",
        "generation-database": "none",
        "max-redirects": "0",
        "request-timeout": "120",
        "warnings": "off",
    }
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{live_server.url}/api/v1/schema/?format=json"]
    command += ["--no-shrink", *(f"--{name}={value}" for name, value in options.items())]
    hooks = {
        "SCHEMATHESIS_HOOKS": "tests.support.fuzzing_hooks",
        "MEETPOINT_FUZZ_KNOWN": json.dumps(known, default=str),
    }
    env = os.environ | hooks | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run(command, env=env, cwd=tmp_path, capture_output=True, text=True)
    print(done.stdout, done.stderr)
    assert done.returncode == 0
    assert api.get(reverse("api:account-list")).status_code == 200, "It ended its own token, and so tested little."
