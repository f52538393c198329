"""The connection is lost at the worst moment. `make chaos` restarts a real server, at moments left to chance."""

from contextlib import contextmanager

import pytest
from django.core.files.base import ContentFile
from django.db import OperationalError, connection
from django.utils import timezone

from billing.invoices.models import BillFailure, Invoice
from billing.invoices.services import run_bills
from billing.invoices.tasks import sweep_bills
from billing.usage.models import CallImport
from billing.usage.services import import_upload, receive_upload, try_again


@contextmanager
def connection_lost_once(when):
    lost = []

    def execute_or_fail(execute, sql, *more):
        if not lost and when(sql):
            lost.append(sql)
            raise OperationalError("server closed the connection unexpectedly")
        return execute(sql, *more)

    with connection.execute_wrapper(execute_or_fail):
        yield
    assert lost


@pytest.mark.parametrize("run_again", [sweep_bills, lambda: run_bills(now=timezone.now())], ids=["sweep", "command"])
def test_an_account_whose_bill_did_commit_does_not_stay_among_the_failed(mailed_telco, on, mailoutbox, run_again):
    on("2026-09-05")
    mailed_telco.service(mailed_telco.account())
    with connection_lost_once(lambda sql: mailoutbox and connection.in_atomic_block and "accounts_account" in sql):
        run_bills(now=timezone.now())
    assert (Invoice.objects.count(), BillFailure.objects.count()) == (1, 1)
    run_again()
    assert (Invoice.objects.count(), BillFailure.objects.count()) == (1, 0)


def test_a_refused_import_stays_in_front_of_staff_until_its_new_try_is_stored(committed_telco):
    upload = receive_upload(upload=ContentFile(b"nonsense", name="calls.csv"), now=timezone.now())
    refused = import_upload(call_import=upload, now=timezone.now())
    with connection_lost_once(lambda sql: sql.startswith('INSERT INTO "usage_callimport"')):  # noqa: SIM117
        with pytest.raises(OperationalError):
            try_again(call_import=refused, source=None, now=timezone.now())
    assert list(CallImport.objects.values_list("status", "reviewed")) == [("refused", False)]
