from datetime import UTC, datetime
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from billing.accounts.models import Company, Office
from billing.invoices import services
from billing.invoices.models import BillCycle, BillFailure, Invoice
from billing.invoices.services import run_bills
from billing.ledger.models import Entry
from portal.notices.models import Notice
from tests.support.telco import BLUEBIRD, call, day
from tests.support.threads import at_once


def test_a_bill_comes_on_the_bill_day_in_the_tariffs_zone_and_only_once(telco):
    telco.account()
    telco.import_calls(call())
    assert run_bills(now=datetime(2026, 9, 5, 3, 59, tzinfo=UTC)) == []
    [run] = run_bills(now=datetime(2026, 9, 5, 4, 0, tzinfo=UTC))
    assert [(str(each.date), str(each.due), str(each.dispute_by)) for each in run.invoices] == [
        ("2026-09-05", "2026-10-05", "2026-12-09")
    ]
    assert telco.bill("2026-09-05") == telco.bill("2026-10-04") == []


def test_a_cycle_with_nothing_to_bill_still_counts_and_late_calls_wait_for_the_next(telco):
    telco.account()
    assert telco.bill("2026-09-05") == []
    telco.import_calls(call(), on="2026-09-06")
    assert telco.bill("2026-09-06") == []
    [invoice] = telco.bill("2026-10-05")
    assert invoice.groups.get().first_day == day("2026-08-01")


def test_after_downtime_each_missed_month_is_billed_and_dated_today(telco):
    telco.account()
    telco.import_calls(*(call(start_time=f"2026-{month:02d}-03T09:00:00") for month in (8, 9, 10)), on="2026-10-10")
    invoices = telco.bill("2026-10-20")
    assert [
        (f"{each.month:%m}", str(each.date), each.current_charges_cents, each.balance_due_cents) for each in invoices
    ] == [
        ("09", "2026-10-20", 1725, 1725),
        ("10", "2026-10-20", 1725, 3450),
    ]


def test_late_calls_take_the_rates_of_their_day_and_the_factors_of_their_bill(telco):
    account = telco.account()
    telco.bill("2026-09-05")
    telco.report(account, "2026-09-20", piu_originating=100)
    telco.import_calls(call(start_time="2026-07-15T09:00:00", called_number=""), on="2026-09-21")
    [invoice] = telco.bill("2026-10-05")
    assert list(invoice.lines.values_list("jurisdiction", "rate", "cents")) == [("interstate", "0.002406", 241)]


def test_a_failing_account_is_recorded_the_rest_go_on_and_no_number_is_skipped(telco):
    Office.objects.update(territory="")
    failing, other = telco.account("PA-0522", BLUEBIRD), telco.account("VA-5101")
    telco.report(failing, "2026-08-10", piu_toll_free=0)
    telco.import_calls(call(cic="0522", called_number="8005550110"), call("VA"))

    run_bills(now=day("2026-09-05"))
    assert "Set the territory of office PHLAPAXADS0" in BillFailure.objects.get(account=failing).cause
    assert (other.invoices.get().number, failing.cycles.count()) == ("ETC-000001", 0)

    Office.objects.filter(state="PA").update(territory="verizon-north")
    assert [(each.account, each.number) for each in telco.bill("2026-09-06")] == [(failing, "ETC-000002")]
    assert not BillFailure.objects.exists()


def test_a_crash_after_numbering_gives_the_number_and_the_calls_back(telco, monkeypatch):
    telco.account()
    telco.import_calls(call())
    with monkeypatch.context() as patch:
        patch.setattr(services.posting, "settle_credit", lambda **_: 1 / 0)
        [run] = run_bills(now=day("2026-09-05"))
    assert (run.failure, Entry.objects.count()) == ("Unexpected ZeroDivisionError: division by zero", 0)
    assert [(each.number, each.current_charges_cents) for each in telco.bill()] == [("ETC-000001", 1725)]


def test_an_account_whose_tariff_file_is_broken_fails_with_the_line(telco, settings):
    telco.account()
    (settings.TARIFF_FOLDER / "granite-pa.yaml").write_text("extends: granite-pa\nstate: Penn")
    [run] = run_bills(now=day("2026-09-05"))
    assert "granite-pa.yaml, line 2: state" in run.failure


def test_each_company_bills_its_own_offices_and_counts_its_own_invoices(telco):
    second = Company.objects.create(name="Second Example Telephone", invoice_prefix="SET", pvu_b=0)
    telco.office("ERIEPAXBDS0", company=second)
    telco.account()
    telco.account("PA-B-5101", company=second)
    telco.import_calls(call(), call(end_office="ERIEPAXBDS0"))
    assert [(each.number, each.groups.get().end_office) for each in telco.bill()] == [
        ("ETC-000001", "PHLAPAXADS0"),
        ("SET-000001", "ERIEPAXBDS0"),
    ]


def test_runs_at_the_same_time_issue_each_bill_once_without_gaps(committed_telco):
    cics = [f"{number:04d}" for number in range(1, 5)]
    for cic in cics:
        committed_telco.account(f"PA-{cic}")
    committed_telco.import_calls(*(call(cic=cic) for cic in cics))
    at_once(*[committed_telco.bill] * 3)
    assert sorted(Invoice.objects.values_list("sequence", "current_charges_cents")) == [(n, 1725) for n in range(1, 5)]


def test_a_dry_run_shows_the_real_amounts_and_stores_nothing(committed_telco, on, mailoutbox):
    committed_telco.membership(committed_telco.account().carrier)
    committed_telco.import_calls(call())
    on("2026-09-05")
    preview, real = StringIO(), StringIO()

    call_command("run_bills", "--dry-run", stdout=preview)
    assert "PA-5101" in preview.getvalue()
    assert "$17.25" in preview.getvalue()
    assert [model.objects.count() for model in (Invoice, BillCycle, Entry, Notice)] == [0, 0, 0, 0]
    assert mailoutbox == []

    call_command("run_bills", stdout=real)
    assert "ETC-000001" in real.getvalue()


def test_a_real_run_cannot_be_given_a_date(telco):
    with pytest.raises(CommandError, match="--date goes with --dry-run"):
        call_command("run_bills", "--date", "2030-01-01")
