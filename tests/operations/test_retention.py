import os
import runpy
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from io import StringIO

import polars as pl
import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.utils import timezone

from billing.audits.services import open_audit
from billing.common.refusals import RefusedError
from billing.contracts.services import agree_rate
from billing.crosscheck.services import start_check
from billing.crosscheck.tasks import run_bill_check
from billing.invoices.exports import all_bills
from billing.rerating.services import rerate
from billing.usage.by_period import usage_by_period
from billing.usage.models import CallImport, CallPart, UsageLot
from billing.usage.services import import_upload, receive_upload, try_again
from portal.operations.retention.purge import purge
from portal.operations.retention.sparing import Period
from portal.operations.retention.strays import remove_strays
from portal.operations.tasks import sweep_retention, sweep_stray_files
from portal.settings import operations
from portal.verification.services import find_faults
from tests.operations.purging import LATER, files, purge_on, reasons, stored_ids
from tests.support.retail import MEASURED, import_retail, line, retail_call, shop
from tests.support.s3 import bucket, s3_server  # noqa: F401
from tests.support.telco import BLUEBIRD, HEADER, call, day

UPLOADED = datetime(2026, 9, 1, 16, tzinfo=UTC)


@pytest.fixture
def bills(telco):
    """Two carriers' bills, whose calls N and B share one file."""
    accounts = telco.account(), telco.account("PA-5102", BLUEBIRD)
    telco.import_calls(call(record_id="N"), call(record_id="B", cic="5102"))
    telco.bill()
    assert CallPart.objects.count() == 1
    return [account.invoices.get() for account in accounts]


def upload(*lines):
    waiting = receive_upload(upload=ContentFile("\n".join([HEADER, *lines]).encode(), "calls.csv"), now=UPLOADED)
    return import_upload(call_import=waiting, now=UPLOADED)


def test_old_calls_go_and_the_bills_and_books_stay_as_they_were(bills):
    before = all_bills()
    assert purge_on().removed == {day("2026-08-01"): 2}
    assert (files(), all_bills(), find_faults()) == ([], before, [])
    assert not purge_on().removed


def test_the_period_runs_from_the_bill_to_the_day(bills):
    assert reasons(purge_on("2028-09-05")) == ["they were billed within the retention period"]
    assert not purge_on(months=36).removed
    assert purge_on("2028-09-06").removed.total() == 2


@pytest.mark.parametrize("months", ["23", "0", "-30", "two years", "24.5"])
def test_a_setting_under_two_years_stops_the_product(monkeypatch, months):
    monkeypatch.setenv("MEETPOINT_CALL_RETENTION_MONTHS", months)
    with pytest.raises(ImproperlyConfigured, match="two years"):
        runpy.run_path(operations.__file__)


def test_the_sweep_does_nothing_until_it_is_turned_on(bills, on, settings, django_capture_on_commit_callbacks):
    on(LATER)
    with django_capture_on_commit_callbacks(execute=True):
        sweep_retention()
        assert not UsageLot.objects.exclude(purged=None)
        settings.CALL_RETENTION_MONTHS = 24
        sweep_retention()
    assert stored_ids() == []


def test_a_dry_run_says_what_the_real_one_then_does(telco, bills, on, settings):
    on("2026-09-10")
    telco.dispute(bills[0], "1.00")
    on(LATER)
    tried, done = StringIO(), StringIO()
    call_command("purge_calls", "--dry-run", "--months=24", stdout=tried)
    assert "2026-08  1 call kept: a dispute, review or appeal is open\n2026-08  1 call would be" in tried.getvalue()
    assert not UsageLot.objects.exclude(purged=None)
    for arguments, why in (([], "kept for ever"), (["--months=24"], "goes with"), (["--dry-run", "--months=6"], "24")):
        with pytest.raises(CommandError, match=why):
            call_command("purge_calls", *arguments)
    settings.CALL_RETENTION_MONTHS = 24
    call_command("purge_calls", stdout=done)
    assert done.getvalue() == tried.getvalue().replace("would be ", "")


def test_an_open_dispute_keeps_its_carriers_calls_out_of_a_shared_file(telco, bills):
    dispute = telco.dispute(bills[0], "1.00")
    assert reasons(purge_on()) == ["a dispute, review or appeal is open"]
    assert (stored_ids(), find_faults()) == (["N"], [])

    telco.decide(dispute, "0.00", on="2028-10-02")
    assert reasons(purge_on("2029-01-01")) == ["a denial can still be appealed"]
    purge_on("2029-06-01")
    assert (stored_ids(), find_faults()) == ([], [])


def test_an_open_audit_keeps_the_calls_of_its_bills(telco, bills):
    account, month = bills[1].account, bills[1].month
    telco.report(account, "2026-10-01", piu_originating=40)
    open_audit(account=account, subject="piu", first_month=month, last_month=month, reason="Why", today=day(LATER))
    assert (reasons(purge_on()), stored_ids()) == (["an audit is open"], ["B"])


def test_re_rating_starts_the_period_again(bills):
    terms = {"first_day": day("2026-08-01"), "last_day": day("2027-07-31"), "reference": "C-1"}
    agree_rate(account=bills[0].account, element="originating_access", rate=Decimal("0.01"), **terms)
    rerate(invoices=bills[:1], reason="A contract", today=day("2027-03-01"))
    purge_on()
    assert stored_ids() == ["N"]
    purge_on("2029-03-02")
    assert stored_ids() == []


def test_a_late_call_keeps_its_month_until_its_own_bill_is_old(telco, bills):
    telco.import_calls(call(record_id="late"), on="2026-09-20")
    assert reasons(purge_on()) == ["some are not yet billed"]
    telco.bill("2027-02-05")
    purge_on()
    assert stored_ids() == ["N", "late"]
    purge_on("2029-02-06")
    assert (stored_ids(), find_faults()) == ([], [])


def test_a_file_that_spans_two_months_keeps_the_younger(telco):
    account = telco.account()
    late_evening, after_midnight = "2026-08-31T23:30:00", "2026-09-01T00:30:00"
    telco.import_calls(
        call(record_id="A", start_time=late_evening), call(record_id="S", start_time=after_midnight), on="2026-09-02"
    )
    telco.bill_until(account, "2026-10-05")
    assert CallPart.objects.count() == 1
    purge_on()
    assert (stored_ids(), find_faults()) == (["S"], [])


def test_a_file_of_the_first_format_is_still_read_with_its_batch_after_it_is_written_anew(telco):
    account, _ = telco.account(), telco.account("PA-5102", BLUEBIRD)
    telco.import_calls(call(), call(cic="5102"), call(start_time="2026-08-20T09:00:00"))
    for path in files():
        pl.read_parquet(path.read_bytes()).drop("to_the_minute", "intralata").write_parquet(path)
    telco.bill()
    telco.dispute(account.invoices.get(), "1.00")
    assert purge_on().removed.total() == 1
    usage = usage_by_period(account, list(account.usage_lots.values_list("pk", flat=True)))
    assert (len(usage), find_faults()) == (2, [])


def test_calls_and_strays_in_a_bucket_go_too(bucket, bills, telco):  # noqa: F811
    telco.dispute(bills[0], "1.00")
    default_storage.save("calls/rejected/stray.parquet", ContentFile(b"Left by a killed import."))
    purge_on()
    assert remove_strays(now=timezone.now() + timedelta(days=8)) == ["calls/rejected/stray.parquet"]
    assert (bucket.names(), CallPart.objects.get().rows, find_faults()) == ([CallPart.objects.get().path], 1, [])


def test_held_calls_stay_and_are_billed_when_they_are_released(telco, bills):
    telco.import_calls(call(record_id="held", cic="5103"))
    purge_on()
    assert stored_ids() == ["held"]
    account = telco.account("PA-5103", "Third Example Carrier", opened="2028-09-10")
    telco.bill("2028-10-05")
    assert (account.invoices.get().groups.get().calls, find_faults()) == (1, [])


def test_held_calls_that_may_be_copies_keep_their_month(telco, bills):
    telco.import_calls(call(record_id="held", end_office="PITBPAXADS0"))
    assert "may be copies" in reasons(purge_on())[0]
    assert stored_ids() == ["B", "N", "held"]


def test_a_retail_bill_keeps_its_calls_while_its_tariff_lets_it_be_disputed(telco):
    line(shop(telco), element=MEASURED)
    import_retail(telco, retail_call("local"))
    [invoice] = telco.bill()
    assert reasons(purge_on(invoice.dispute_by)) == ["the bill can still be disputed"]
    purge_on()
    assert (stored_ids(), find_faults()) == ([], [])


def test_verify_still_misses_a_file_that_was_not_purged_and_a_purge_does_not_hide_it(telco, bills):
    dispute = telco.dispute(bills[0], "1.00")
    purge_on()
    files()[0].unlink()
    assert "missing or damaged" in find_faults()[0]

    telco.decide(dispute, "1.00")
    assert "was not purged" in purge_on().problems[0]
    CallPart.objects.all().delete()
    assert "do not hold the calls" in purge_on().problems[0]
    assert "counts 1 placed rows, but its files hold 0" in find_faults()[0]


def test_an_original_and_its_set_aside_rows_go_with_the_last_of_its_calls(telco):
    rows = call(record_id="N"), call(record_id="N"), call(record_id="bad", direction="X")
    telco.account()
    first = upload(*rows)
    import_upload(call_import=try_again(call_import=first, source=None, now=UPLOADED), now=UPLOADED)
    assert purge_on().imports == 0  # Were the first withdrawn, the second's duplicates would have to count.

    dispute = telco.dispute(telco.bill()[0], "1.00")
    assert purge_on().imports == 1
    assert (stored_ids(), first.upload.storage.exists(first.upload.name)) == (["N", "N", "bad"], True)

    telco.decide(dispute, "1.00")
    assert purge_on(dry_run=True).imports == purge_on().imports == 1
    assert (files(), find_faults(), CallImport.objects.get(pk=first.pk).read) == ([], [], 3)


def test_a_carriers_own_records_go_unless_their_bill_is_disputed(telco, bills):
    checks = []
    for bill in bills:
        theirs = ContentFile(f"{HEADER}\n{call(cic=bill.cic)}\n".encode(), "theirs.csv")
        checks.append(start_check(invoice=bill, file=theirs, now=UPLOADED + timedelta(days=7)))
        run_bill_check(checks[-1].pk)
    telco.dispute(bills[0], "1.00")
    assert purge_on().carriers_files == 1
    for check in checks:
        check.refresh_from_db()
    assert [bool(check.upload) for check in checks] == [True, False]
    assert "no longer kept" in checks[1].notes[0]
    assert len([path for path in files() if "crosscheck" in path.parts]) == 2


def test_a_crash_after_the_commit_leaves_only_a_stray_file_which_goes_a_week_later(telco, bills):
    telco.dispute(bills[0], "1.00")
    purge(period=Period(24, day(LATER)))  # The test's transaction never commits, so no file is deleted.
    assert (stored_ids(), find_faults()) == (["B", "N", "N"], [])

    assert remove_strays(now=timezone.now() + timedelta(days=6)) == []
    for path in files():
        os.utime(path, (0, 0))
    assert len(remove_strays(now=timezone.now(), dry_run=True)) == 1
    sweep_stray_files()
    assert (stored_ids(), find_faults()) == (["N"], [])


def test_files_are_not_swept_on_the_word_of_a_database_that_knows_few_of_them(bills):
    CallPart.objects.all().delete()
    os.utime(files()[0], (0, 0))
    with pytest.raises(RefusedError, match="right database"):
        sweep_stray_files()
    assert len(files()) == 1
    call_command("remove_stray_files", "--however-many", stdout=StringIO())
    assert files() == []
