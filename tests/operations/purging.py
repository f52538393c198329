"""Purges as of a day, and looks at what is left in the files themselves."""

import polars as pl
from django.conf import settings
from django.test import TestCase

from portal.operations.retention.purge import purge
from portal.operations.retention.sparing import Period
from tests.support.telco import day

LATER = "2028-10-01"
"""Over two years after the bill of September 5, 2026."""


def purge_on(today=LATER, months=24, **more):
    with TestCase.captureOnCommitCallbacks(execute=True):
        return purge(period=Period(months, day(today)), **more)


def files():
    return sorted(path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file())


def stored_ids():
    parts = (path for path in files() if path.is_relative_to(settings.MEDIA_ROOT / "calls"))
    return sorted(each for path in parts for each in pl.read_parquet(path)["record_id"])


def reasons(done):
    return sorted(reason for _, reason in done.spared)
