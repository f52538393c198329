"""The units, the Compose file, the Dockerfile and the docs agree. None of this runs Docker or systemd."""

import json
import re
import runpy
import shutil
import subprocess

import pytest
import yaml

from tests.install.deploy_files import DEPLOY, PROCESSES, command_of, example_settings, unit
from tests.support.installation import ROOT

COMPOSE = (DEPLOY / "compose.yaml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]
DOCKERFILE = (DEPLOY / "Dockerfile").read_text()
DOCS = (ROOT / "docs" / "deployment.md").read_text()


@pytest.mark.parametrize("name", PROCESSES)
def test_a_process_has_one_command_everywhere(name):
    assert SERVICES[name]["command"] == command_of(name)
    assert f"| {name} | `{command_of(name)}` |" in DOCS
    assert unit(name)["RestartPreventExitStatus"] == unit("web")["RestartPreventExitStatus"]
    assert SERVICES[name]["depends_on"]["check"] == {"condition": "service_completed_successfully"}


def test_the_docs_give_the_backups_command_and_name_every_file():
    assert f"`{command_of('backup')}`" in DOCS
    files = {path.name for path in DEPLOY.iterdir()} - {".env", "__pycache__"}
    assert [name for name in files if not re.search(rf"`{re.escape(name)}/?`.*\|", DOCS)] == []


def test_the_image_serves_as_a_plain_user_and_is_given_all_that_it_copies():
    assert " ".join(json.loads(re.search(r"^CMD (.*)", DOCKERFILE, re.M)[1])) == command_of("web")
    assert re.findall(r"^USER (\d+)", DOCKERFILE, re.M) == re.findall(r"useradd --uid ([1-9]\d*)", DOCKERFILE) != []
    let_in = set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.M))
    packages = {path.parent.name for path in ROOT.glob("*/__init__.py")} - {"tests", "benchmarks"}
    assert let_in == packages | {"deploy/gunicorn.conf.py", "pyproject.toml", "README.md", "requirements.txt"}


def test_only_the_web_port_is_open_and_only_to_the_proxy():
    address = runpy.run_path(str(DEPLOY / "gunicorn.conf.py"))["bind"]
    published = {name: service["ports"] for name, service in SERVICES.items() if "ports" in service}
    assert (address, published) == ("127.0.0.1:8000", {"web": [f"{address}:8000"]})
    assert set(re.findall(r"proxy_pass http://(.*);", (DEPLOY / "nginx.conf").read_text())) == {address}
    assert f"http://{address}/healthz" in DOCKERFILE


def test_compose_has_no_secret_that_works_by_default():
    demanded = set(re.findall(r"\$\{(\w+):\?", COMPOSE))
    assert demanded == set(re.findall(r"\$\{?(\w+)", COMPOSE)) > {"SECRET_KEY", "POSTGRES_PASSWORD", "REDIS_PASSWORD"}
    assert {example_settings("compose.env.example")[name] for name in demanded} == {""}


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="Needs systemd-analyze")
def test_systemd_finds_no_fault_in_the_units(tmp_path):
    shutil.copytree(DEPLOY / "systemd", tmp_path, dirs_exist_ok=True)
    for path in tmp_path.glob("*.service"):  # It wants the programs to exist.
        path.write_text(re.sub(r"/opt/meetpoint/bin/\w+", shutil.which("true"), path.read_text()))
    units = [*tmp_path.glob("*.service"), *tmp_path.glob("*.timer")]
    done = subprocess.run(["systemd-analyze", "verify", *units], capture_output=True, text=True)
    assert (done.returncode, [line for line in done.stderr.splitlines() if "meetpoint" in line]) == (0, [])
