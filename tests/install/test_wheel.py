"""The wheel, built from the tracked files and run apart from them. It borrows the libraries, to need no network."""

import json
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from zipfile import ZipFile

import pytest
from pypdf import PdfReader

from tests.support.installation import ROOT

PACKAGES = ("billing/", "disputes/", "portal/", "tariffs/")
REPLAY_AND_BROWSE = """
import io, json, pathlib, re
from django.core.management import call_command
from django.test import Client
import portal
from billing.accounts.models import Carrier
from billing.invoices.models import Invoice
from portal.people.models import Membership, User
from portal.scenarios.scratch import scratch_installation

with scratch_installation():
    call_command("replay", "--example", "--keep", stdout=io.StringIO())
    member = Membership.objects.create(user=User.objects.create(email="a@example.com"), carrier=Carrier.objects.get())
    client = Client(headers={"Host": "localhost"})
    client.force_login(member.user)
    address = f"/invoices/{Invoice.objects.get().pk}/"
    page = client.get(address).text
    pathlib.Path("bill.pdf").write_bytes(client.get(f"{address}pdf/").getvalue())
    linked = re.findall(r'"(/static/[^"]+)"', page + client.get("/api/v1/docs/").text)
    static = {url: client.get(url).status_code for url in linked}
print(json.dumps({"from": portal.__file__, "page": page, "static": static}))
"""

pytestmark = [
    pytest.mark.embedded,
    pytest.mark.skipif(not (ROOT / ".git").exists(), reason="Only git knows which files are tracked"),
]


def run(*command, status=0, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def tracked():
    return [name for name in run("git", "ls-files", "-z", cwd=ROOT).stdout.split("\0") if (ROOT / name).is_file()]


@pytest.fixture(scope="module")
def wheel(tracked, tmp_path_factory):
    export, built = tmp_path_factory.mktemp("export"), tmp_path_factory.mktemp("built")
    for name in tracked:
        (export / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, export / name)
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", built, export, cwd=built)
    shutil.rmtree(export)
    return next(built.glob("*.whl"))


def test_it_holds_every_file_of_the_packages_and_nothing_else(wheel, tracked):
    with ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert held == {name for name in tracked if name.startswith(PACKAGES)}


def test_its_command_replays_and_serves_from_any_folder(wheel, embedded, tmp_path):
    prefix, elsewhere = tmp_path / "venv", tmp_path / "elsewhere"
    venv.create(prefix, symlinks=True)
    offline = ("--no-deps", "--no-index", "--no-compile")
    run(sys.executable, "-m", "pip", "--python", prefix / "bin" / "python", "install", *offline, wheel)
    (next(prefix.glob("lib/*/site-packages")) / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    elsewhere.mkdir()
    (elsewhere / "billing.py").write_text("raise SystemExit('The current folder was imported from')")
    env = {name: value for name, value in embedded.env.items() if name not in ("DJANGO_SETTINGS_MODULE", "PYTHONPATH")}

    def meetpoint(*arguments, status=0):
        return run(prefix / "bin" / "meetpoint", *arguments, status=status, cwd=elsewhere, env=env)

    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert meetpoint("--version").stdout.startswith(f"Meetpoint {version} ")
    assert "Run `meetpoint migrate` first" in meetpoint("run_jobs", status=1).stderr

    replayed = json.loads(meetpoint("replay", "--example").stdout)
    assert [(bill["current_charges"], bill["balance_due"]) for bill in replayed["bills"]] == [("8.94", "8.94")]
    assert {event["outcome"] for event in replayed["events"].values()} == {"accepted"}

    seen = json.loads(meetpoint("shell", "--no-imports", "--command", REPLAY_AND_BROWSE).stdout)
    assert seen["from"].startswith(str(prefix))
    assert "8.94" in seen["page"]
    assert "8.94" in PdfReader(elsewhere / "bill.pdf").pages[0].extract_text()
    assert {"/static/portal/portal.css", "/static/portal/api-reference.js"} <= seen["static"].keys()
    assert set(seen["static"].values()) == {200}
