from datetime import datetime, timedelta

from portal.operations.models import LastRun

HEARTBEAT = "heartbeat"


def note_run(name: str, now: datetime) -> None:
    LastRun.objects.bulk_create(
        [LastRun(name, now)], update_conflicts=True, update_fields=["at"], unique_fields=["name"]
    )


def ran_within(name: str, span: timedelta, now: datetime) -> bool:
    return LastRun.objects.filter(name=name, at__gt=now - span).exists()


def claim_run(name: str, span: timedelta, now: datetime) -> bool:
    """True for only one caller in each span."""
    LastRun.objects.bulk_create([LastRun(name)], ignore_conflicts=True)
    return bool(LastRun.objects.filter(name=name).exclude(at__gt=now - span).update(at=now))
