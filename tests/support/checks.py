"""Bill checks and PIU studies, run to their end."""

from datetime import UTC, datetime

from django.core.files.base import ContentFile
from django.core.files.storage import InMemoryStorage, Storage
from django.utils import timezone

from billing.crosscheck import services, tasks
from billing.crosscheck.findings import Findings
from tests.support.telco import day

THEIR_HEADER = "ANI,Dialed Number,Start,Duration"
_AFTER = datetime(2026, 10, 2, tzinfo=UTC)
NEAR, IN_PA, IN_NY = "2155550101", "4125550110", "2125550120"


class RemoteStorage(Storage):
    """Has no paths, as an object store has none."""

    def __init__(self):
        inner = InMemoryStorage()
        self._open, self._save, self.exists, self.delete = inner._open, inner._save, inner.exists, inner.delete


def row(start="2026-08-03 09:15:00", seconds=60000, called=IN_PA, calling=NEAR, *more):
    """A row of a carrier's file: by default the call that `telco.call()` makes."""
    return ",".join(map(str, (calling, called, start, seconds, *more)))


def their_file(*rows, header=THEIR_HEADER, name="records.csv"):
    content = rows[0] if rows and isinstance(rows[0], bytes) else "\n".join([header, *rows, ""]).encode()
    return ContentFile(content, name)


def checked(invoice, *rows, header=THEIR_HEADER, name="records.csv", **options):
    file = their_file(*rows, header=header, name=name)
    check = services.start_check(invoice=invoice, file=file, now=timezone.now(), **options)
    tasks.run_bill_check(check.pk)
    check.refresh_from_db()
    return check


def studied(account, *rows, header=THEIR_HEADER, name="records.csv", quarter="2026-07-01", now=None, **options):
    file = their_file(*rows, header=header, name=name)
    study = services.start_study(account=account, quarter=day(quarter), file=file, now=now or _AFTER, **options)
    tasks.run_piu_study(study.pk)
    study.refresh_from_db()
    return study


def found(job, *columns):
    return [tuple(finding[name] for name in ("kind", *columns)) for finding in Findings(job)]


def furnished_checks(account, invoice):
    """For `furnished_tenant`: a check that can be disputed without warnings, and a study that can be reported."""
    shorter, name = row(seconds=30000, called="2035550199"), "PRIVATE-12.csv"
    study = studied(account, f"{shorter},O,HRFRCTXADS0", header=f"{THEIR_HEADER},Direction,CLLI", name=name)
    return [checked(invoice, shorter, name=name), study]
