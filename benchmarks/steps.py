"""What the benchmarks time. Each step runs in a process of its own."""

import multiprocessing
import time
from datetime import date
from pathlib import Path

from django.core.management import call_command
from django.db.models import Sum
from django.test import Client
from django.urls import reverse

from benchmarks.company import set_up_businesses, set_up_company
from billing.accounts.models import Account
from billing.common.jobs import replaying
from billing.invoices.models import Invoice, InvoiceLine, LineKind, UsageGroup
from billing.invoices.services import bill_account
from billing.usage.services import import_calls
from portal.people.models import Membership, User

TODAY = date(2026, 9, 5)


def install() -> None:
    call_command("migrate", verbosity=0)
    set_up_company(opened=date(2026, 8, 6))


def install_retail() -> None:
    call_command("migrate", verbosity=0)
    with replaying():
        set_up_businesses(opened=date(2026, 8, 6))


def import_only(path: str) -> None:
    """Prints its own seconds, since starting Python would hide a difference in so short a job."""
    started = time.perf_counter()
    import_calls(path=Path(path), now=TODAY)
    print(time.perf_counter() - started)


def import_and_bill(path: str, workers: str) -> None:
    """Prints the calls and the cents billed. Workers take an account at a time, as Celery's do."""
    # Forked before Polars starts its threads, and idle until the import is done.
    with multiprocessing.get_context("fork").Pool(int(workers)) as pool:
        import_calls(path=Path(path), now=TODAY)
        pool.map(_bill, Account.objects.order_by("cic", "state").values_list("pk", flat=True), chunksize=1)
    access = UsageGroup.objects.aggregate(n=Sum("calls", default=0))["n"]
    retail = InvoiceLine.objects.filter(kind=LineKind.CALLS).aggregate(n=Sum("quantity", default=0))["n"]
    print(access + retail, Invoice.objects.aggregate(n=Sum("current_charges_cents"))["n"])


def _bill(account_id: int) -> None:
    with replaying():  # No PDF and no mail.
        if failure := bill_account(account=Account.objects.get(pk=account_id), now=TODAY).failure:
            raise RuntimeError(failure)


def download() -> None:
    """Prints the seconds to the first call, and to the last, behind the line with the most calls."""
    group = UsageGroup.objects.filter(lines__isnull=False).latest("calls")
    user = User.objects.create_user("auditor@carrier.example")
    Membership.objects.create(user=user, carrier=group.invoice.account.carrier)
    client = Client(SERVER_NAME="localhost")
    client.force_login(user)
    url = reverse("group-calls", args=[group.invoice_id, group.number])
    started, lines, first = time.perf_counter(), 0, 0.0
    for piece in client.get(url):
        lines += piece.count(b"\n")
        if lines > 1 and not first:
            first = time.perf_counter() - started
    if lines != group.calls + 1:
        raise RuntimeError(f"{lines - 1} of {group.calls} calls were downloaded.")
    print(first, time.perf_counter() - started)
