from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import transaction

from billing.accounts.models import Carrier, Company
from billing.common.refusals import RefusedError
from billing.usage.flags import refresh_flags
from portal.demo import cast
from portal.demo.checks import seed_bill_check
from portal.demo.history import write_history
from portal.people.models import Membership, User
from portal.scenarios.format import Scenario
from portal.scenarios.replay import replay


def is_seeded() -> bool:
    return User.objects.filter(email__in=cast.CARRIER_LOGINS).exists()


@transaction.atomic
def seed_demo(*, today: date, password: str) -> None:
    if Company.objects.exists() or User.objects.exists():
        raise RefusedError("This database holds other data. Set MEETPOINT_HOME to an empty folder for the demo.")
    with TemporaryDirectory(prefix="meetpoint-demo-") as folder:
        replayed = replay(Scenario(write_history(Path(folder), today)))
    refused = [event["reason"] for event in replayed.events.values() if event["outcome"] == "refused"]
    if problems := [*refused, *replayed.warnings]:
        raise RefusedError(f"The demo's history does not run under these tariffs: {' '.join(problems)}")
    refresh_flags(today=today)
    seed_bill_check()
    staff = User.objects.create_superuser(cast.STAFF_LOGIN, password)
    for email, carrier in (cast.CARRIER_LOGINS | {cast.RETAIL_LOGIN: cast.PRAIRIE}).items():
        user = User.objects.create(email=email, password=staff.password)  # Hashing it again would only take time.
        Membership.objects.create(user=user, carrier=Carrier.objects.get(name=carrier))
