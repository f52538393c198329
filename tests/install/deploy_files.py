"""Reads the files in deploy/."""

import re
import shlex

from tests.support.installation import ROOT

DEPLOY = ROOT / "deploy"
PROCESSES = ("web", "worker", "beat")


def unit(name):
    return dict(re.findall(r"^(\w+)=(.*)$", (DEPLOY / "systemd" / f"meetpoint-{name}.service").read_text(), re.M))


def command_of(name):
    """As it is typed with the installation's programs on the PATH."""
    return unit(name)["ExecStart"].removeprefix("/opt/meetpoint/bin/")


def example_settings(name):
    return dict(word.split("=", 1) for word in shlex.split((DEPLOY / name).read_text(), comments=True))
