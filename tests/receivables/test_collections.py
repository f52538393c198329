from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from billing.collections.models import CollectionCase, CollectionStep
from billing.collections.services import pause, pursue_overdue, restore, send_notice, suspend
from billing.ledger.services import reverse_payment
from tests.support.books import mail_to, refused
from tests.support.telco import amounts, day
from tests.support.threads import at_once

NOTICE_SENT = datetime(2026, 10, 30, 16, tzinfo=UTC)


def sweep_until(last, first="2026-10-01"):
    now = datetime.fromisoformat(f"{first}T16:00Z")
    while now.date() <= day(last):
        pursue_overdue(now=now)
        now += timedelta(days=1)
    return [(step.kind, str(step.day), step.cents) for step in CollectionStep.objects.all()]


@pytest.fixture
def on_notice(telco):
    def run_up_to_the_notice(number="PA-5101"):
        invoice = telco.monthly_bill(number)
        sweep_until("2026-10-30")
        return invoice, CollectionCase.objects.get()

    return run_up_to_the_notice


def test_two_reminders_and_then_one_notice_leave_disputed_money_out(telco):
    telco.dispute(telco.monthly_bill(), "400.00")
    assert sweep_until("2026-11-20") == [
        ("reminder", "2026-10-10", 60_000),
        ("reminder", "2026-10-20", 60_000),
        ("suspension_notice", "2026-10-30", 60_000),
    ]
    notice = mail_to()[-1]
    assert notice.subject == "Notice of suspension on account PA-5101"
    assert ["§ 2.6.4.A" in notice.body, "from October 31, 2026 at 12:00 EDT" in notice.body] == [True, True]


def test_a_bill_that_is_wholly_disputed_draws_no_mail(telco):
    telco.dispute(telco.monthly_bill(), "1000.00")
    assert sweep_until("2026-11-01") == []


def test_credit_that_waits_on_the_account_counts_as_paid(telco):
    account = telco.monthly_bill().account
    mistaken = telco.pay(account, "1000.00", "2026-09-10")
    telco.pay(account, "1000.00", "2026-09-11")
    reverse_payment(payment=mistaken, reason="Entered twice", today=day("2026-09-12"))
    assert sweep_until("2026-10-15") == []
    assert "Pay invoice" not in telco.client(account.carrier).get("/").text


def test_sweeps_at_once_after_downtime_send_one_reminder_and_no_notice(committed_telco):
    committed_telco.monthly_bill()
    at_once(*[lambda: pursue_overdue(now=day("2027-01-15"))] * 2)
    assert [step.kind for step in CollectionStep.objects.all()] == ["reminder"]


@pytest.mark.parametrize(("number", "hours"), [("PA-5101", 24), ("VA-5101", 240), ("CT-5101", 120)])
def test_staff_may_suspend_only_once_the_tariffs_period_has_run(on_notice, number, hours):
    _, case = on_notice(number)
    ends = NOTICE_SENT + timedelta(hours=hours)
    with refused("The notice runs until"):
        suspend(case=case, now=ends - timedelta(seconds=1))
    suspend(case=case, now=ends)
    assert mail_to()[-1].subject == f"Service suspended on account {number}"


@pytest.mark.parametrize("answer", ["pay", "dispute"])
def test_paying_or_disputing_the_bill_in_the_notice_ends_it_though_a_newer_one_is_late(telco, on_notice, answer):
    invoice, case = on_notice()
    telco.bill("2026-10-31")
    if answer == "pay":
        telco.pay(invoice.account, "1000.00", "2026-11-01", invoice)
    else:
        telco.dispute(invoice, "1000.00", "2026-11-01")
    later = datetime(2026, 12, 20, tzinfo=UTC)
    with refused("since been paid or disputed"):
        suspend(case=case, now=later)
    pursue_overdue(now=later)
    assert [each.stage for each in CollectionCase.objects.all()] == ["reminding", "closed"]


def test_only_connecticuts_staff_can_choose_to_count_disputed_money(telco):
    for number in ("CT-5101", "PA-5101"):
        telco.dispute(telco.monthly_bill(number), "400.00")
    sweep_until("2026-10-10")
    connecticut, pennsylvania = CollectionCase.objects.order_by("account__number")
    with refused("does not let disputed amounts count"):
        send_notice(case=pennsylvania, now=NOTICE_SENT, count_disputed=True)
    send_notice(case=connecticut, now=NOTICE_SENT, count_disputed=True)
    assert connecticut.steps.last().cents == 100_000


def test_a_pause_withdraws_the_notice_and_a_new_one_follows_it(on_notice):
    _, case = on_notice()
    pause(case=case, until=day("2026-11-15"), reason="Promised to pay", today=day("2026-11-01"))
    with refused("must first be given notice"):
        suspend(case=case, now=datetime(2026, 11, 10, tzinfo=UTC))
    assert [step[:2] for step in sweep_until("2026-11-16", first="2026-11-01")][3:] == [
        ("paused", "2026-11-01"),
        ("suspension_notice", "2026-11-15"),
    ]


@pytest.mark.parametrize(
    ("number", "entered", "cents"),
    [
        ("CT-5101", {"cost": Decimal(10)}, [2500]),
        ("CT-5101", {"cost": Decimal(90)}, [9000]),
        ("PA-5101", {"trunks": 3}, [15_000, 0]),
    ],
)
def test_payment_does_not_restore_service_staff_do_and_it_is_charged(telco, on_notice, number, entered, cents):
    invoice, case = on_notice(number)
    today = day("2026-11-05")
    with refused("while the case is on notice"):
        restore(case=case, today=today, **entered)
    suspend(case=case, now=datetime(2026, 11, 5, 12, tzinfo=UTC))
    telco.pay(invoice.account, "1000.00", today)
    pursue_overdue(now=today)
    restore(case=case, today=today, **entered)
    assert amounts(telco.bill(today)[0], "one_time") == cents


def test_money_that_the_notice_left_out_needs_a_notice_of_its_own(telco):
    invoice = telco.monthly_bill()
    dispute = telco.dispute(invoice, "400.00")
    sweep_until("2026-10-30")
    telco.decide(dispute, "0", "2026-10-30")
    telco.pay(invoice.account, "600.00", "2026-10-30")
    with refused("since been paid"):
        suspend(case=CollectionCase.objects.get(), now=datetime(2026, 11, 1, tzinfo=UTC))
    assert sweep_until("2026-11-01", first="2026-11-01")[-1] == ("reminder", "2026-11-01", 40_000)
