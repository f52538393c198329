"""The tables of docs/deployment.md are whole, and name nothing that is gone."""

import re

from django.conf import settings
from django.core.management import get_commands

from tests.install.deploy_files import example_settings
from tests.support.installation import ROOT

PACKAGES = ("billing", "disputes", "portal", "tariffs")
READ_BY_LIBRARIES = {"AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "GUNICORN_CMD_ARGS", "TMPDIR"}
READING_A_VARIABLE = re.compile(r"""(?:env(?:\.\w+)?\(|environ\.get\(|environ\[)\s*["']([A-Z][A-Z0-9_]+)["']""")


def table(heading):
    section = (ROOT / "docs" / "deployment.md").read_text().split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return [line.strip("| ").split(" | ") for line in section.splitlines() if line.startswith("| ")][1:]


def test_every_variable():
    sources = (path.read_text() for package in PACKAGES for path in (ROOT / package).rglob("*.py"))
    read = {name for source in sources for name in READING_A_VARIABLE.findall(source)}
    listed = [name for row in table("Settings") for name in re.findall(r"`(\w+)`", row[0])]
    assert sorted(listed) == sorted(read | READ_BY_LIBRARIES)
    assert example_settings("meetpoint.env.example").keys() <= read
    assert example_settings("compose.env.example").keys() - read == {"POSTGRES_PASSWORD", "REDIS_PASSWORD"}


def test_every_scheduled_job_with_its_interval():
    listed = {name.strip("`"): 60 * int(interval.split()[0]) for name, interval, _ in table("Scheduled jobs")}
    assert listed == {name: entry["schedule"] for name, entry in settings.CELERY_BEAT_SCHEDULE.items()}


def test_every_command():
    listed = [re.match(r"`(\w+)", row[0])[1] for row in table("Commands")]
    assert sorted(listed) == sorted(name for name, app in get_commands().items() if app.startswith(PACKAGES))


def test_every_check():
    checks = re.findall(r'id="meetpoint\.(\w+)"', (ROOT / "portal" / "startup" / "checks.py").read_text())
    assert [row[0] for row in table("Unsafe settings")] == sorted(checks)
